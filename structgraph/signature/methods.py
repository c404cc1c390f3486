"""The methods that compute a signature, and the choice among them."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from decimal import Decimal

from ..caps import Caps
from ..checks import choice, whole
from ..errors import TooLargeError
from ..structure.system import System, kept
from ..workers import check_executor
from .diagram import by_diagram
from .paths import by_paths
from .sample import by_sampling
from .table import Signature

EXACT: dict[str, Callable[[System, Caps], Signature]] = {"paths": by_paths, "diagram": by_diagram}
METHODS = (*EXACT, "sample")


def checked_request(method: str, samples: int | None, seed: int) -> tuple[int | None, int]:
    """The samples and the seed as integers, once all three are found valid."""
    choice("method", method, ["auto", *METHODS])
    samples = None if samples is None else whole("samples", samples, least=1, most=10**9)
    return samples, whole("seed", seed, most=2**128)


def signature_of(
    system: System,
    method: str,
    caps: Caps,
    samples: int | None = None,
    seed: int = 0,
    executor: Executor | None = None,
) -> Signature:
    """The system's signature, computed once for each method."""
    samples, seed = checked_request(method, samples, seed)
    check_executor(executor)
    _check_cells(system, caps)
    if method == "sample":
        return kept(
            system,
            ("signature", method, samples, seed),
            lambda: by_sampling(system, samples, seed, caps, executor),
        )
    try:
        return _auto(system, caps) if method == "auto" else _exact(system, method, caps)
    except TooLargeError as refusal:
        raise TooLargeError(
            f'{refusal} For an estimate with standard errors, use --method sample, or method="sample" in Python.'
        ) from None


def _exact(system: System, method: str, caps: Caps) -> Signature:
    # The caps are in the key because they also govern the exact counts, which are computed later.
    return kept(system, ("signature", method, caps), lambda: EXACT[method](system, caps))


def _auto(system: System, caps: Caps) -> Signature:
    components = len(system.components)
    if components <= 12:  # So few states take less time to mark than a diagram takes to plan.
        return _exact(system, "paths", caps)
    try:
        return _exact(system, "diagram", caps)
    except TooLargeError as refusal:
        if components > 28:
            raise
        try:  # A tangled system with many types can have a large diagram, yet few enough states.
            return _exact(system, "paths", caps)
        except TooLargeError:
            raise refusal from None


def _check_cells(system: System, caps: Caps) -> None:
    cells = math.prod(size + 1 for size in system.sizes)
    if cells > caps.table_cells:
        shown = f"{cells:,}" if cells < 10**15 else f"{Decimal(cells):.1e}"
        raise TooLargeError(
            f"the signature of {len(system.components):,} components in {len(system.sizes):,} types has "
            f"{shown} cells, more than the cap of {caps.table_cells:,}. Put like components in one type, or "
            "raise the cap with --cap table_cells=N, or caps=Caps(table_cells=N) in Python."
        )
