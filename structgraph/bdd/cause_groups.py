"""What the expanded common-cause groups of a fault tree do to the size of its BDD.

Where each two members of a group share an event, no order of the variables keeps a member's events together. The BDD
must then remember which members have failed, and has about

    (sets of failed members that leave different trees) * (shared events of one member)

nodes. For votes of 10 to 40 members, it had from 0.7 to 1.7 times as many, unless it was small.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Collection, Hashable
from typing import NamedTuple

from ..structure.fault_tree import TreeStructure
from ..structure.gates import FaultTree
from ..structure.structure import Structure

_HARMLESS = 8
"""A group of up to so many members has too few sets to matter."""


class CauseGroup(NamedTuple):
    name: str
    members: int
    nodes: int
    """Those that it is expected to bring."""


def largest_group(structure: Structure) -> CauseGroup | None:
    """The group that brings the most nodes, of those that could bring many."""
    if not isinstance(structure, TreeStructure) or not structure.group_of:
        return None
    tree, strikes = structure.fault_tree, defaultdict[Hashable, list[Hashable]](list)
    for name, gate in tree.gates.items():
        for below in gate.inputs if gate.needed == 1 else ():
            strikes[below].append(name)
    struck_together: dict[str, set[tuple[Hashable, ...]]] = defaultdict(set)
    for event, group in structure.group_of.items():
        if len(strikes[event]) > 1:
            struck_together[group].add(tuple(strikes[event]))
    groups = []
    for group, shared in struck_together.items():
        members = Counter(member for struck in shared for member in struck)
        # With fewer events than pairs, as under a beta factor, most sets of members never fail together.
        if len(members) > _HARMLESS and len(shared) >= math.comb(len(members), 2):
            # Where a member has half of all events, the BDD is still narrow for many of them.
            levels = min(*members.values(), len(shared) // 4)
            groups.append(CauseGroup(group, len(members), _distinct_remainders(tree, members) * levels))
    return max(groups, key=lambda group: group.nodes, default=None)


def _distinct_remainders(tree: FaultTree, members: Collection[Hashable]) -> int:
    """How many different trees, in which the top hasn't occurred, remain once some of these gates have.

    A gate that needs k inputs remains while fewer than k have occurred, with any remainder of each other input. An
    input of several gates is taken never to occur, so that nothing is counted twice.
    """
    uses = Counter(below for gate in tree.gates.values() for below in gate.inputs)
    remainders, can_occur = dict.fromkeys(members, 1), set(members)
    for name, gate in tree.gates.items():
        varying = [below for below in gate.inputs if below in remainders and uses[below] == 1]
        if varying and name not in members:
            by_occurred = [1]
            for below in varying:
                pairs = zip([*by_occurred, 0], [0, *by_occurred], strict=True)
                by_occurred = [
                    same * remainders[below] + fewer * (below in can_occur) for same, fewer in pairs
                ]
            remainders[name] = sum(by_occurred[: gate.needed])
            if any(by_occurred[gate.needed :]):
                can_occur.add(name)
    return remainders.get(tree.top, 1)
