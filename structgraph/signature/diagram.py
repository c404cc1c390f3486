"""The method "diagram": count the ways through the system's decision diagram."""

import math
from collections.abc import Sequence
from functools import partial

from ..caps import Caps
from ..structure.decision.build import diagram_of
from ..structure.network import PERFECT, Network
from ..structure.system import System, network_of
from .exact import exact_counts
from .floats import float_counts
from .table import Signature
from .tally import Tally


def by_diagram(system: System, caps: Caps) -> Signature:
    network = network_of(system)
    tally = Tally(diagram_of(system, caps, partial(_table_bytes, network)), network.type_of)
    failing, working = float_counts(tally, caps)
    return Signature(list(system.types), "diagram", working, failing, partial(exact_counts, tally, caps))


def _table_bytes(network: Network, components: Sequence[int]) -> list[int]:
    """For each level, the least that counting needs for a node: two copies of its smaller table."""
    above, below = [1] * len(network.sizes), [size + 1 for size in network.sizes]
    needs = []
    for component in components:
        needs.append(16 * min(math.prod(above), math.prod(below)))
        if component != PERFECT:
            above[network.type_of[component]] += 1
            below[network.type_of[component]] -= 1
    return needs
