"""The choice of a diagram for a system with groups and shocks: the one that is the least work to evaluate.

A BDD serves where each group's members can be brought together in its order. A signature, with the types split by
their groups, serves where there are few kinds. And one group that is spread all over a system of many kinds can be
*conditioned on*, if the system has no copula of its own: its frailty then stands in for the system's.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ..._util.errors import TooLargeError
from ...bdd.build import bdd_of
from ..structure_function import StructureModel
from .kinds import Kind
from .layers import Layers, TooWide
from .stages import Stages, runs

_LITTLE = 2000
"""So few branches aren't worth another try."""


@dataclass(frozen=True)
class Exposure:
    """For each slot, its copula group and the slots of the shocks that kill it."""

    group_of: tuple[int | None, ...]
    shocks_of: tuple[tuple[int, ...], ...]

    @staticmethod
    def of(inputs: Sequence[tuple[int | None, Sequence[int]]], shocks: int) -> "Exposure":
        """From the group and the shocks of each input. The shocks get the slots after the inputs'."""
        slots = tuple(tuple(len(inputs) + shock for shock in struck) for _, struck in inputs)
        return Exposure((*(group for group, _ in inputs), *[None] * shocks), (*slots, *[()] * shocks))

    def without(self, conditioned: int) -> "Exposure":
        return replace(
            self, group_of=tuple(None if group == conditioned else group for group in self.group_of)
        )

    def orders(self, slots: Sequence[int]) -> list[list[int]]:
        """Orders of the places of these slots: with each group's together, and also with each shock's."""
        by_group: dict[object, list[int]] = {}
        for place, slot in enumerate(slots):
            by_group.setdefault((place,) if self.group_of[slot] is None else self.group_of[slot], []).append(
                place
            )
        blocks = list(by_group.values())
        shocks = [{shock for place in block for shock in self.shocks_of[slots[place]]} for block in blocks]
        struck: dict[int, list[int]] = {}
        for number, of_block in enumerate(shocks):
            for shock in of_block:
                struck.setdefault(shock, []).append(number)
        gathered: dict[int, None] = {}
        waiting = list(reversed(range(len(blocks))))
        while waiting:
            gathered[number := waiting.pop()] = None
            # The smallest shock's members come next.
            for shock in sorted(shocks[number] & struck.keys(), key=lambda shock: -len(struck[shock])):
                waiting += reversed(struck.pop(shock))
        orders = dict.fromkeys([tuple(range(len(blocks))), tuple(gathered)])
        return [[place for number in order for place in blocks[number]] for order in orders]

    def staged(self, layers: Layers, most: float) -> Stages:
        """The layers of each group must be next to each other."""
        blocks = runs([self.group_of[layer.slot] for layer in layers.layers])
        return Stages.of(layers.with_shocks(self.shocks_of.__getitem__, blocks, most), self.group_of, most)

    def narrowest(self, layers: Layers, most: float) -> Stages | None:
        """In the better of the `orders`, if that has at most so many branches."""
        best = None
        for order in reversed(self.orders([layer.slot for layer in layers.layers])):
            with suppress(TooWide):
                stages = self.staged(layers.reordered(order, most), most)
                if sum(stages.branches) <= most:
                    best, most = stages, sum(stages.branches)
        return best


def grouped_stages(
    model: StructureModel, kinds: Sequence[Kind], shocks: int, has_frailty: bool
) -> tuple[Stages, int | None]:
    """The stages whose slots are the kinds and then the shocks; and the group that is conditioned on, if any."""
    causes = Exposure.of([(kind.group, kind.shocks) for kind in kinds], shocks)
    most = model.caps.table_cells / (16 if has_frailty else 1)
    cells = math.prod(len(kind.components) + 1 for kind in kinds)
    layers = None
    if model.has_bdd:
        slot_of = {member: slot for slot, kind in enumerate(kinds) for member in kind.components}
        layers = Layers.of_bdd(bdd_of(model.structure, model.caps), [slot_of[i] for i in range(len(slot_of))])
        if stages := causes.narrowest(layers, min(most, max(2 * cells, _LITTLE))):
            return stages, None
    if cells <= most:
        with suppress(TooWide):
            signature = _split(model, kinds).signature
            order = causes.orders(range(len(kinds)))[-1]
            return causes.staged(Layers.of_table(signature.phi, signature.complement, order), 4 * most), None
    if layers and cells <= most and (stages := causes.narrowest(layers, most)):
        return stages, None
    if layers and not has_frailty:
        members = [causes.group_of[layer.slot] for layer in layers.layers]
        largest = max(set(members) - {None}, key=members.count, default=None)
        if largest is not None and (stages := causes.without(largest).narrowest(layers, most / 16)):
            return stages, largest
    raise TooLargeError(
        f"the groups are spread so widely over this system that it needs more than {int(most):,} branches. Use fewer "
        "or more compact groups, or raise the cap with --cap table_cells=N, or caps=Caps(table_cells=N) in Python. "
        "A simulation has no such limit."
    )


def _split(model: StructureModel, kinds: Sequence[Kind]) -> StructureModel:
    if len(kinds) == len(model.structure.sizes):
        return model
    return replace(model, structure=model.structure.split(tuple(tuple(kind.components) for kind in kinds)))
