"""Implicit enumeration: going through a box for the highest reliability, many partial allocations at a time.

The domains are settled one after the other, and the most promising partial allocations go on first. One is dropped if
it can't keep to the constraints, or if one of these bounds shows that it can't be among the best:

- the Lagrangian relaxation, which is nearly exact for modules in series;
- the reliability if each module that is still open had the best bank that the room left could pay for;
- the same, knowing that only one of them can take more than half of that room.

Under several constraints many banks are nearly alike. So each domain first gets only a *class* of its options
(classes.py), and one of that class when all have one.

This is the same branch and bound, but a step costs microseconds where splitting a box costs milliseconds.
"""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np

from ..._util.arrays import Floats, Ints
from .box import Box
from .budget import Budget
from .classes import Block, Classes
from .grid import ENTRIES
from .incumbent import Incumbent
from .objective import Relaxation
from .probability import GridHazard, hazard_of
from .space import Space
from .symmetry import Symmetry
from .tree import ROUNDING, Branch, Node, Series, State

_BEAM, _AT_ONCE = 500, 16_000
"""The most partial allocations that one step makes: in a first dive, and afterwards."""
_FIRST_TRY = 2.0
"""The work after which it pays to look for a better surrogate, and a better order of the domains."""
_IN_SERIES = 5.0
"""If modules in series take more work than this, their multipliers are poor, and splitting the box finds better."""
_REWEIGHTING, _BALANCED = (3, 2, 1.5), 0.05
"""The factors on the weight of the most overrun constraint, until their shares are this near to each other."""
_SAMPLE, _GROWTH = 24, 4
"""An order is judged on so many partial allocations. One whose bound is x below the threshold, in logarithms, is taken
to lead to x to this power."""


class _Partial(NamedTuple):
    """Partial allocations, the most promising first."""

    settled: tuple[int, ...]
    """The numbers of the domains that have a class. Those that have an option come again."""
    choices: Ints
    """[row, domain]: the class or the option, as `Classes` numbers them."""
    left: Floats
    """[row, constraint]: the room beyond the least that the open domains take."""
    merit: Floats
    bound: Floats

    def only(self, rows: Ints | slice) -> "_Partial":
        return _Partial(self.settled, self.choices[rows], self.left[rows], self.merit[rows], self.bound[rows])


class Enumeration:
    def __init__(
        self, objective: GridHazard, space: Space, symmetry: Symmetry, box: Box, relaxation: Relaxation
    ) -> None:
        """The box has no open options, and is as `with_merits` left it with this relaxation."""
        self.objective, self.grid, self.box, self.relaxation = objective, objective.grid, box, relaxation
        uses, tree = [space.takes.least(domain) for domain in box.domains], objective.grid.tree
        left = space.room + space.rounding - sum(use.min(axis=0) for use in uses)
        extra = [use - use.min(axis=0) for use in uses]
        binding = sum(more.max(axis=0) for more in extra) > left
        self._extra, self._left = [more[:, binding] for more in extra], np.maximum(left[binding], 1e-300)
        self._number_of = dict(box.blocks(tree))
        in_series = isinstance(tree, Series) and all(child in self._number_of for child in tree.children)
        self._additive = in_series and self.grid.points == 1
        """Whether the relaxation is the only bound that is needed."""
        self._risks = [domain.weakness * self._additive for domain in box.domains]
        for node, number in () if self._additive else self._number_of.items():
            self._risks[number] += self.grid.mean(self.grid.table(node, box.domains[number].options, 1).q)[
                :, 0
            ]
        self._ordered = symmetry.ordered_pairs()
        self._weigh(np.ones(len(self._left)))
        sizes = [(len(domain) > 1, -np.ptp(domain.weakness)) for domain in box.domains]
        self.order = sorted(range(len(sizes)), key=sizes.__getitem__)

    def _weigh(self, weights: Floats) -> None:
        """Add the surrogate constraint: the weighted sum of the others, each as a share of its room."""
        columns = np.column_stack([np.eye(len(weights)), weights / self._left])
        self.classes = [
            Classes(domain, risk, extra @ columns, grouped=not self._additive)
            for domain, risk, extra in zip(self.box.domains, self._risks, self._extra, strict=True)
        ]
        self._blocks = {
            node: Block(self.grid, node, self.classes[k], k) for node, k in self._number_of.items()
        }
        choices = np.zeros((1, len(self.classes)), np.int64)
        self.start = _Partial((), choices, (self._left @ columns)[None], np.zeros(1), np.zeros(1))

    @property
    def _steps(self) -> list[int]:
        """The domains in their order, and then again those with a class of several options."""
        return [*self.order, *(number for number in self.order if self.classes[number].widest > 1)]

    def dive(self, incumbent: Incumbent, offer: Callable[[Ints], object]) -> None:
        """Follow only the most promising partial allocations."""
        offer(
            self._allocations(self._beam(self._steps, incumbent.threshold).only(slice(4 * incumbent.wanted)))
        )

    def _beam(self, steps: list[int], threshold: float) -> _Partial:
        rows = self.start
        for number in steps:
            rows = self._expanded(rows.only(slice(self._at_once(rows, number, _BEAM))), number, threshold)
        return rows

    def run(self, incumbent: Incumbent, offer: Callable[[Ints], object], budget: Budget) -> bool:
        """Whether the whole box was gone through within the budget."""
        if self._additive:
            budget = budget.at_most(_IN_SERIES)
        else:
            if self._in_order(incumbent, offer, budget.at_most(_FIRST_TRY)):
                return True
            if budget.spent:
                return False
            self._find_weights(incumbent.threshold)
            self.dive(incumbent, offer)
            self.order = self._better_order(incumbent.threshold)
        return self._in_order(incumbent, offer, budget)

    def _in_order(self, incumbent: Incumbent, offer: Callable[[Ints], object], budget: Budget) -> bool:
        stack, steps = [self.start], self._steps
        while stack and not budget.spent:
            rows = stack.pop()
            depth, hopeful = len(rows.settled), int(np.searchsorted(rows.bound, incumbent.threshold))
            taken = (
                self._at_once(rows, steps[depth], _AT_ONCE) if depth < len(steps) else 4 * incumbent.wanted
            )
            if taken < hopeful:
                stack.append(rows.only(slice(taken, hopeful)))
            rows = rows.only(slice(min(taken, hopeful)))
            if hopeful and depth < len(steps):
                stack.append(self._expanded(rows, steps[depth], incumbent.threshold))
            elif hopeful:
                offer(self._allocations(rows))
        return not stack

    def _at_once(self, rows: _Partial, number: int, most: int) -> int:
        """How many rows to take, so that a step makes about so many."""
        classes = self.classes[number]
        each = len(classes.domain) // classes.count if number in rows.settled else classes.count
        return max(1, min(most, ENTRIES // self.grid.points) // each)

    def _find_weights(self, threshold: float) -> None:
        """The surrogate is tightest where its best solutions overrun no one constraint more than the others."""
        weights = np.ones(len(self._left))
        for factor in _REWEIGHTING if len(weights) > 1 else ():
            best = self._beam(self.order, threshold).only(slice(_SAMPLE))
            if not len(best.bound):
                return
            pairs = zip(self.classes, self._extra, best.choices.T, strict=True)
            taken = (
                sum(extra[classes.option[choices]].mean(axis=0) for classes, extra, choices in pairs)
                / self._left
            )
            if np.ptp(taken) < _BALANCED:
                return
            weights[np.argmax(taken)] *= factor
            self._weigh(weights)

    def _better_order(self, threshold: float) -> list[int]:
        """Each next domain is the one that leaves the least to do, on a sample. This is called strong branching."""

        def left_to_do(rows: _Partial) -> float:
            return float((np.log(min(threshold, 1e3) / np.maximum(rows.bound, 1e-300)) ** _GROWTH).sum())

        rows = self.start
        while (
            len(rows.bound)
            and len(rest := [number for number in self.order if number not in rows.settled]) > 2
        ):
            rows = min((self._expanded(rows, number, threshold) for number in rest), key=left_to_do)
            rows = rows.only(slice(None, None, 1 + len(rows.bound) // _SAMPLE))
        return list(dict.fromkeys([*rows.settled, *self.order]))

    def _allocations(self, rows: _Partial) -> Ints:
        pairs = zip(self.classes, rows.choices.T, strict=True)
        return np.asarray(
            np.sum([classes.domain.options[classes.option[choices]] for classes, choices in pairs], axis=0)
        )

    def _expanded(self, rows: _Partial, number: int, threshold: float) -> _Partial:
        """With each class of one more domain; or, if it has one, with each option in that."""
        classes, left, merit = self.classes[number], rows.left, rows.merit
        if number in rows.settled:
            before = rows.choices[:, number]
            row, choice = classes.members(before)
            left, merit = left + classes.extra[before], merit - classes.merit[before]
        else:
            row, choice = np.divmod(np.arange(len(merit) * classes.count), classes.count)
        self.grid.meter.count(40, len(row) / 2)
        merit = merit[row] + classes.merit[choice]
        # A NaN rules nothing out.
        bound = np.fmax(self.relaxation.bound(self.box.least + merit), rows.bound[row])
        hopeful = bound < threshold
        for room, extra in zip(left.T, classes.extra.T, strict=True):
            hopeful &= extra[choice] <= room[row]
        row, choice = row[hopeful], choice[hopeful]
        longer = _Partial(
            (*rows.settled, number),
            rows.choices[row],
            left[row] - classes.extra[choice],
            merit[hopeful],
            bound[hopeful],
        )
        longer.choices[:, number] = choice
        longer = self._without_twins(longer)
        for tighter in () if self._additive else (self._with_all_the_room, self._with_half_the_room):
            if len(longer.bound) and (hazards := tighter(longer)) is not None:
                np.fmax(
                    longer.bound, hazards * (1 - ROUNDING) / (1 + self.objective.margin), out=longer.bound
                )
                longer = longer.only(np.flatnonzero(longer.bound < threshold))
        return longer.only(np.argsort(longer.bound, kind="stable"))

    def _without_twins(self, rows: _Partial) -> _Partial:
        """Of equal allocations, only the first is wanted; see `comes_first`."""
        for first, second in self._ordered:
            a, b = self.box.domain_of[[first, second]].tolist()
            if rows.settled[-1] in (a, b) and a in rows.settled and b in rows.settled:
                least = self.classes[a].by_choice(np.minimum, self.box.domains[a].options[:, first])
                most = self.classes[b].by_choice(np.maximum, self.box.domains[b].options[:, second])
                rows = rows.only(np.flatnonzero(least[rows.choices[:, a]] <= most[rows.choices[:, b]]))
        return rows

    def _with_all_the_room(self, rows: _Partial) -> Floats:
        return self._hazards({node: self._best(block, rows, 1) for node, block in self._blocks.items()})

    def _with_half_the_room(self, rows: _Partial) -> Floats | None:
        """By the surrogate, only one open domain can take more than half of the room. Each is tried."""
        unsettled = [number for number in self.order if number not in rows.settled]
        if len(unsettled) < 3:
            return None
        states = {}
        for node, block in self._blocks.items():
            sides = np.stack(self._best(block, rows, 0.5))[:, None].repeat(len(unsettled), axis=1)
            if block.number in unsettled:
                sides[:, unsettled.index(block.number)] = self._best(block, rows, 1)
            states[node] = State(*sides.reshape(2, -1, *sides.shape[3:]))
        return np.asarray(self._hazards(states).reshape(len(unsettled), -1).min(axis=0))

    def _best(self, block: Block, rows: _Partial, share: float) -> State:
        """The block's own state if it is settled, and else the best that this share of the room could pay for."""
        if block.number in rows.settled:
            return block.chosen(rows.choices[:, block.number])
        return block.affordable(share * rows.left[:, -1])

    def _hazards(self, blocks: Mapping[Node, State]) -> Floats:
        def state(node: Node) -> State:
            if node in blocks:
                return blocks[node]
            assert isinstance(node, Branch)
            sides = node.state([state(child) for child in node.children])
            self.grid.meter.count(node.effort / 3 + 8 * len(node.children), sides.p.size)
            return sides

        system = state(self.grid.tree)
        return hazard_of(self.grid.mean(system.p)[:, 0], self.grid.mean(system.q)[:, 0])
