"""From a system to its decision diagram, by whichever way suits its network."""

from ...caps import Caps
from ..network import PERFECT, Network
from ..system import System, network_of
from .diagram import Diagram, reduced
from .ordering import best_order
from .sweep import UNDECIDED, sweep
from .voting import fixed_point
from .wiring import wiring_of


def diagram_of(system: System, caps: Caps) -> Diagram:
    """The system's diagram, built once."""
    network = network_of(system)
    if ("diagram", caps) not in system._cache:
        system._cache["diagram", caps] = _build(network, caps)
    diagram: Diagram = system._cache["diagram", caps]
    return diagram


def _build(network: Network, caps: Caps) -> Diagram:
    wiring = wiring_of(network)
    order = best_order(wiring, network.type_of)
    if max(network.votes) > 1:
        owners = (wiring.owner[steps[0]] for steps in order)
        levels, root = fixed_point(network, [owner for owner in owners if owner != PERFECT], caps)
    else:
        levels, root = sweep(wiring, order, caps), UNDECIDED
    return reduced(levels, root, len(network.components))
