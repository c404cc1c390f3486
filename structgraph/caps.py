"""How much work structgraph takes on before it refuses."""

from dataclasses import dataclass, fields

from .checks import whole


@dataclass(frozen=True, kw_only=True)
class Caps:
    """Upper bounds on the size of the work. Pass `caps=` to raise or lower them.

    >>> Caps(memory=16 * 2**30).table_cells
    4000000
    """

    table_cells: int = 4_000_000
    """Cells in a signature's table."""
    memory: int = 4 * 2**30
    """Bytes of working memory for a signature or a decision diagram."""
    sets: int = 100_000
    """Minimal path sets or cut sets in one list."""
    allocations: int = 20_000
    """Allocations that one search may price."""

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(
                self, field.name, whole(f"the cap {field.name}", getattr(self, field.name), least=1)
            )


DEFAULT_CAPS = Caps()
