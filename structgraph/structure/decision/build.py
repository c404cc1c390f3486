"""From a system to its decision diagram, by whichever way suits its network."""

from ...caps import Caps
from ..network import PERFECT, Network
from ..system import System, network_of
from .diagram import Diagram, reduced
from .ordering import good_orders
from .sweep import UNDECIDED, Reserve, sweep
from .voting import fixed_point
from .wiring import wiring_of


def diagram_of(system: System, caps: Caps, reserve: Reserve | None = None) -> Diagram:
    """The system's diagram, built once. With `reserve`, one too large to use is refused early."""
    network = network_of(system)
    if ("diagram", caps) not in system._cache:
        system._cache["diagram", caps] = _build(network, caps, reserve)
    diagram: Diagram = system._cache["diagram", caps]
    return diagram


def _build(network: Network, caps: Caps, reserve: Reserve | None) -> Diagram:
    owners = [owner for owner in network.owner if owner != PERFECT]
    if not network.edges and len(owners) > 2 * len(set(owners)):
        # With components repeated all over, the graph's shape says nothing of a good order.
        return reduced(*fixed_point(network, list(dict.fromkeys(owners)), caps), len(network.components))
    wiring = wiring_of(network)
    orders = good_orders(wiring, network.type_of)
    if max(network.votes) > 1:
        owners = [wiring.owner[steps[0]] for steps in orders[0]]
        levels, root = fixed_point(network, [owner for owner in owners if owner != PERFECT], caps)
    else:
        levels, root = sweep(wiring, orders, caps, reserve), UNDECIDED
    return reduced(levels, root, len(network.components))
