"""The methods that compute a signature, and the choice among them."""

import math
from collections.abc import Callable
from decimal import Decimal

from ..caps import Caps
from ..checks import choice
from ..errors import TooLargeError
from ..structure.system import System
from .diagram import by_diagram
from .paths import by_paths
from .table import Signature

METHODS: dict[str, Callable[[System, Caps], Signature]] = {"paths": by_paths, "diagram": by_diagram}


def signature_of(system: System, method: str, caps: Caps) -> Signature:
    """The system's signature, computed once for each method."""
    if choice("method", method, ["auto", *METHODS]) == "auto":
        return _auto(system, caps)
    # The caps are in the key because they also govern the exact counts, which are computed later.
    key = ("signature", method, caps)
    if key not in system._cache:
        _check_cells(system, caps)
        system._cache[key] = METHODS[method](system, caps)
    signature: Signature = system._cache[key]
    return signature


def _auto(system: System, caps: Caps) -> Signature:
    components = len(system.components)
    if components <= 12:  # So few states take less time to mark than a diagram takes to plan.
        return signature_of(system, "paths", caps)
    try:
        return signature_of(system, "diagram", caps)
    except TooLargeError as refusal:
        if components > 28:
            raise
        try:  # A tangled system with many types can have a large diagram, yet few enough states.
            return signature_of(system, "paths", caps)
        except TooLargeError:
            raise refusal from None


def _check_cells(system: System, caps: Caps) -> None:
    cells = math.prod(size + 1 for size in system.sizes)
    if cells > caps.table_cells:
        shown = f"{cells:,}" if cells < 10**15 else f"{Decimal(cells):.1e}"
        raise TooLargeError(
            f"the signature of {len(system.components):,} components in {len(system.sizes):,} types has "
            f"{shown} cells, more than the cap of {caps.table_cells:,}. Put like components in one type, or "
            "raise the cap with caps=Caps(table_cells=...)."
        )
