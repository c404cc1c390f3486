"""The refusal of work that would not fit in memory."""

from decimal import Decimal

import numpy as np

from .caps import Caps
from .errors import TooLargeError

SIMPLIFY = "simplify the system: merge parts that act as one, or make very reliable ones junctions"
FEWER_TYPES = "put like components in one type, or simplify the system"


def check_memory(what: str, needed: float, caps: Caps, fix: str = SIMPLIFY) -> None:
    """Refuse `what` if it takes more bytes than the cap allows."""
    if needed > caps.memory:
        raise TooLargeError(
            f"{what} needs more memory than the cap of {_size(caps.memory)} (an estimated {_size(needed)} or "
            f"more). Raise the cap with --cap memory=N, or caps=Caps(memory=N) in Python; or {fix}."
        )


def is_granted(needed: int) -> bool:
    """Whether the operating system would give this process so many more bytes. Asking touches none of them."""
    try:
        np.empty(needed, np.uint8)
    except (MemoryError, ValueError):
        return False
    return True


def check_granted(what: str, needed: int) -> None:
    """Refuse `what` if the operating system would. Compiled code may end the process where Python would raise."""
    if not is_granted(needed):
        raise TooLargeError(
            f"{what} needs more memory than the operating system grants this process. Raise its limit, which "
            f"`ulimit -v` shows, or use a larger machine; or {SIMPLIFY}."
        )


def _size(amount: float) -> str:
    # Decimal, since the size of 2**n states can be beyond a float.
    for unit, power in (("GiB", 30), ("MiB", 20), ("KiB", 10)):
        if amount >= 2**power:
            return f"{Decimal(amount) / 2**power:.3g} {unit}"
    return f"{amount:.0f} bytes"
