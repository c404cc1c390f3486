"""The numerator of Fussell-Vesely's measure: the probability that a minimal cut set with component i has failed.

With the cut sets {a, b} and {a, c}, that is q_a (q_b + q_c - q_b q_c) for a, and q_a q_b for b. The sets overlap, so
their probabilities can't be added. Each union is built as a Boolean function instead, whose BDD gives it exactly.

The sets are never listed. A node of their diagram (families.py) that asks for x holds the sets `low` without x, and
the sets `high` that x joins. So the function C, "some set of this node has failed", is

    C(node) = C(low) or (x has failed and C(high)).

The function U_i, "some set with i has failed", follows the same recursion above the level of i. At that level it is
"i has failed and C(high)", and below it is false. This is done for each module, and `CutUnions` joins the results.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._util.arrays import Floats, Ints
from .._util.caps import Caps
from .._util.errors import TooLargeError
from .apply import Functions
from .bdd import FAILS, WORKS
from .by_modules import Module
from .families import MinimalSets
from .sparse import SparseDiagram
from .zdd import EMPTY_SET

_NODE_SHARE, _STEP_SHARE, _UNION_SHARE = 400_000, 2**14, 2**13
"""The memory cap over these is the most nodes of a module's BDD, steps of the recursion, and nodes of a module's
unions. That is far less than would fit: it keeps the work to a second or two. The last is seldom passed if the first
two aren't, so that a refusal comes at once."""
_SLACK = 32
"""The library gets room for so many times the nodes. Its cache grows with the room, and with a small one, or when it
has to collect garbage, an operation can take minutes."""
_NODES_PER_STEP = 8
"""About what a step makes, by which a small module gets less room."""
_CHECK_EVERY = 64
"""Steps between counts of the nodes."""


@dataclass(frozen=True)
class Unions:
    """The U_i of one module in one diagram, in which FAILS means that a set has failed."""

    diagram: SparseDiagram
    roots: Ints
    """For each input."""

    def failed(self, p: Floats, q: Floats) -> Floats:
        """[input, point]: the probability of each, from those of the inputs working and failing."""
        return self.diagram.reaching([FAILS], self.roots, p, q)[:, 0]

    def of_input(self, level: int) -> SparseDiagram:
        return replace(self.diagram, root=int(self.roots[level]))


class CutUnions:
    """For a whole system. In a minimal cut set, a module stands for any one of that module's cut sets.

    So a set with the component i has failed if one has within i's module M, and one with M has in the module around
    it, and so on. With U_x for an input's union within its module, and independent components,

        P(a set with i has failed) = q_i * (P(U_i) / q_i) * (P(U_M) / q_M) * ...

    Each ratio is the probability that the rest of some set has failed, given that the input has.
    """

    def __init__(self, modules: Sequence[Module], caps: Caps) -> None:
        self.modules = modules
        self.unions = unions_of([module for module in modules if module.logic == "other"], caps)

    def failed(self, p: Floats, q: Floats) -> Floats:
        """[component, point]: the probability that a minimal cut set with it has failed, for independent ones."""
        works, fails = dict(enumerate(p)), dict(enumerate(q))
        rest_failed: dict[int, Floats] = {}
        for module in self.modules:
            up, down = (np.array([side[part] for part in module.inputs]) for side in (works, fails))
            works[module.number], fails[module.number] = module.diagram.probabilities(up, down)
            if module.logic == "other":
                unions = self.unions[module.number].failed(up, down)
            else:  # In series each input is a cut set, and in parallel all together are.
                unions = down if module.logic == "series" else fails[module.number]
            shares = np.divide(unions, down, out=np.zeros(down.shape), where=down > 0)
            rest_failed |= zip(module.inputs, shares, strict=True)
        around = {self.modules[-1].number: np.ones(p.shape[1])}
        for module in reversed(self.modules):
            around |= {part: around.get(module.number, 0) * rest_failed[part] for part in module.inputs}
        return np.array([around.get(component, 0) * q[component] for component in range(len(q))])


def unions_of(modules: Sequence[Module], caps: Caps) -> dict[int, Unions]:
    """By each module's number. What is too large is mostly refused before any work."""
    from oxidd.util import DDMemoryError

    if max((len(module.diagram.level) for module in modules), default=0) > caps.memory // _NODE_SHARE:
        raise too_large()
    most = caps.memory // _UNION_SHARE
    try:
        families = MinimalSets.of(modules, True, caps).families
        if sum(map(_steps, families)) > caps.memory // _STEP_SHARE:
            raise too_large()
        return {m.number: _unions(sets, most, caps) for m, sets in zip(modules, families, strict=True)}
    except (DDMemoryError, TooLargeError):
        raise too_large() from None


def too_large() -> TooLargeError:
    return TooLargeError(
        "this system is too large for the exact union of each component's minimal cut sets. A higher memory cap "
        "allows more work, which may take minutes: --cap memory=N, or caps=Caps(memory=N) in Python."
    )


def _steps(family: SparseDiagram) -> int:
    """A node takes one for each level from its own down."""
    return int((family.depth - family.level).sum())


def _unions(family: SparseDiagram, most: int, caps: Caps) -> Unions:
    """Variables are true where inputs work, so the negations are built: not C = not C(low) and (x or not C(high)).

    The library hands over one function at a time. So all the unions are put under a chain of extra variables, one to
    choose each input, which `_parted` takes off again.
    """
    inputs = family.depth
    expected = min(most, _NODES_PER_STEP * _steps(family))
    functions = Functions(2 * inputs, max(_SLACK * expected, 2 * most))
    variables = [functions.manager.var(level) for level in range(2 * inputs)]
    intact = functions.always
    level, low, high = (column.tolist() for column in (family.level, family.low, family.high))
    works = [variables[inputs + asked] if asked < inputs else None for asked in level]

    def climb(of_node: list[Any], nodes: range) -> None:
        """Fill in the recursion at these nodes."""
        for node in nodes:
            without, with_it = of_node[low[node]], of_node[high[node]]
            of_node[node] = without if with_it is intact else without & (works[node] | with_it)
            if node % _CHECK_EVERY == 0 and functions.size() > most:
                raise too_large()

    any_set = [intact] * len(level)
    any_set[EMPTY_SET] = functions.never
    climb(any_set, range(2, len(level)))
    chosen = intact
    for asked, nodes in family.upwards():
        of_node = [intact] * len(level)
        of_node[nodes] = [works[node] | any_set[high[node]] for node in range(nodes.start, nodes.stop)]
        climb(of_node, range(nodes.stop, len(level)))
        chosen = variables[asked].ite(of_node[family.root], chosen)
    return _parted(functions.diagram(chosen, caps), inputs)


def _parted(whole: SparseDiagram, inputs: int) -> Unions:
    """Without the choosing nodes, which come last. An input that has none is in no set."""
    kept, roots = int((whole.level >= inputs).sum()), np.full(inputs, WORKS)
    roots[whole.level[kept:]] = whole.high[kept:]
    return Unions(
        SparseDiagram(whole.level[:kept] - inputs, whole.low[:kept], whole.high[:kept], WORKS), roots
    )
