"""From a structure to its BDD, by whichever way suits its network."""

from contextlib import suppress
from dataclasses import replace
from functools import partial

from .._util.caps import Caps
from .._util.checks import quote
from .._util.errors import TooLargeError
from .._util.memory import check_memory
from ..structure.network import PERFECT, Network
from ..structure.structure import Structure
from .apply import WHAT, fixed_point
from .bdd import BDD, UNDECIDED, Level, reduced
from .by_modules import Modular
from .cause_groups import largest_group
from .circuit import LogicCircuit, circuit_of
from .construction import Reserve, construct
from .ordering import candidate_orders
from .sparse import EXPORT_BYTES
from .wiring import Wiring, wiring_of

MOST_VOTER_INPUTS = 128
"""For frontier-based construction, whose states grow with the square of the number of voters' inputs."""
TRIAL_BYTES = 2**24
"""What Boolean operations fill in a fraction of a second, so that a first try with them costs little."""
LAST_TRY_DIVISOR = 16
"""A last try with Boolean operations gets this part of the memory cap. They fill it slowly, which delays a refusal."""
MANY_COPIES = 2
"""With more nodes than this for each component, the graph's shape says nothing of a good order."""


def bdd_of(structure: Structure, caps: Caps, reserve: Reserve | None = None) -> BDD:
    """The structure's BDD, built once. With `reserve`, one too large to use is refused early."""
    network = structure.network

    def build() -> BDD:
        modular = modular_of(structure, caps)
        return modular.whole() if modular else _build(network, caps, reserve)

    return structure.cached(("bdd", caps), build)


def modular_of(structure: Structure, caps: Caps) -> Modular | None:
    """The structure's modules with their BDDs, if it is more a matter of logic than of a graph's shape."""
    return structure.cached(("modular", caps), lambda: _modular(structure, caps))


def _modular(structure: Structure, caps: Caps) -> Modular | None:
    network = structure.network
    voter_inputs = sum(len(network.inputs[node]) for node, votes in enumerate(network.votes) if votes > 1)
    owners = [owner for owner in network.owner if owner != PERFECT]
    copies = len(owners) > MANY_COPIES * len(set(owners))
    if not (voter_inputs or copies or structure.fault_tree) or (circuit := circuit_of(network)) is None:
        return None
    if copies or voter_inputs > MOST_VOTER_INPUTS or structure.fault_tree:
        return _with_groups(structure, circuit, caps)
    # This may be a mesh with a few voters, which is better left to the frontier.
    with suppress(TooLargeError):
        return _trial(circuit, caps)
    return None


def _trial(circuit: LogicCircuit, caps: Caps) -> Modular:
    return replace(Modular.of(circuit, replace(caps, memory=min(caps.memory, TRIAL_BYTES))), caps=caps)


def _with_groups(structure: Structure, circuit: LogicCircuit, caps: Caps) -> Modular:
    """A common-cause group that can't fit is refused before the memory is filled, and any large one is named."""
    if (group := largest_group(structure)) is None:
        return Modular.of(circuit, caps)
    named = f"the common-cause group {quote(group.name)} of {group.members} members"
    fix = "give the group a beta factor, which makes one common event"
    if (expected := EXPORT_BYTES * group.nodes) > caps.memory:
        with suppress(TooLargeError):  # The rest of the tree may absorb the group.
            return _trial(circuit, caps)
        check_memory(f"{WHAT} of {named}", expected, caps, fix)
    try:
        return Modular.of(circuit, caps)
    except TooLargeError as error:
        raise TooLargeError(f"{error} The cause may be {named}: if so, {fix}.") from None


def _build(network: Network, caps: Caps, reserve: Reserve | None) -> BDD:
    owners = [owner for owner in network.owner if owner != PERFECT]
    as_written = list(dict.fromkeys(owners))
    if not network.edges and len(owners) > MANY_COPIES * len(as_written):
        levels, root = fixed_point(network, as_written, caps)
    elif max(network.votes) > 1:
        levels, root = _with_voters(network, caps, reserve)
    else:
        levels, root = _by_frontier(wiring_of(network), network, caps, reserve)
    return reduced(levels, root, len(network.components))


def _by_frontier(
    wiring: Wiring, network: Network, caps: Caps, reserve: Reserve | None
) -> tuple[list[Level], int]:
    orders = candidate_orders(wiring, network.type_of)
    return construct(wiring, orders, caps, reserve), UNDECIDED


def _with_voters(network: Network, caps: Caps, reserve: Reserve | None) -> tuple[list[Level], int]:
    """Boolean operations suit many votes, and a frontier suits meshes. Only the frontier can foresee its size."""
    wiring = wiring_of(network)
    best_order = candidate_orders(wiring, network.type_of)[0]
    owners = [wiring.owner[steps[0]] for steps in best_order]
    by_apply = partial(fixed_point, network, [owner for owner in owners if owner != PERFECT])
    voters = [node for node, votes in enumerate(network.votes) if votes > 1]
    if sum(len(network.inputs[voter]) for voter in voters) > MOST_VOTER_INPUTS:
        return by_apply(caps)
    with suppress(TooLargeError):
        return by_apply(replace(caps, memory=min(caps.memory, TRIAL_BYTES)))
    try:
        return _by_frontier(wiring_of(network, gates=True), network, caps, reserve)
    except TooLargeError:
        if not network.edges:  # Without two-way links the operations don't iterate, and may yet get through.
            with suppress(TooLargeError):
                return by_apply(replace(caps, memory=1 + caps.memory // LAST_TRY_DIVISOR))
        raise
