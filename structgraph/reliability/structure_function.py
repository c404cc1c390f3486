"""The choice of a structure function: the one that is cheapest to evaluate, of those that can be built."""

import math
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

from .._util.caps import DEFAULT_CAPS, Caps
from .._util.errors import TooLargeError
from ..bdd.bdd import BDD
from ..bdd.build import bdd_of, modular_of
from ..bdd.by_modules import Module
from ..bdd.cut_unions import CutUnions
from ..bdd.modular_probability import ModularFunction
from ..bdd.narrow import bdd_effort, bdd_function
from ..bdd.sparse import SparseDiagram
from ..signature.k_out_of_n import KOutOfNFunction, needed_of
from ..signature.methods import signature_of
from ..signature.probability import SignatureFunction, table_effort
from ..signature.table import SignatureTable
from ..structure.function import StructureFunction
from ..structure.structure import Structure

_SMALL_TABLE = 256
"""A table of so few cells is evaluated sooner than a BDD is built."""
_FEW_NODES = 20_000
"""Modules with no more nodes are joined into one BDD, from which a signature may be quicker still."""
_FEW_EVENTS = 40
"""A larger fault tree is evaluated module by module, since joining them takes longer than building them."""
_FEW_TYPES = 3
"""With more types, adding up their counts costs a k-out-of-n system more than its BDD does."""


@dataclass(frozen=True)
class StructureModel:
    """A structure, and how the user wants its signature computed."""

    structure: Structure
    method: str = "auto"
    samples: int | None = None
    seed: int = 0
    caps: Caps = DEFAULT_CAPS

    @cached_property
    def signature(self) -> SignatureTable:
        return signature_of(self.structure, self.method, self.caps, self.samples, self.seed)

    @property
    def has_bdd(self) -> bool:
        return self.method in ("auto", "diagram") and self.structure.has_graph

    @property
    def estimated(self) -> bool:
        return not self.has_bdd and self.signature.estimated

    @cached_property
    def function(self) -> StructureFunction:
        sizes = self.structure.sizes
        cells = math.prod(size + 1 for size in sizes)
        large_tree = bool(self.structure.fault_tree) and sum(sizes) > _FEW_EVENTS
        if not self.has_bdd or (cells <= min(_SMALL_TABLE, self.caps.table_cells) and not large_tree):
            return self._from_signature()
        if len(sizes) <= _FEW_TYPES and (needed := needed_of(self.structure.network)):
            return KOutOfNFunction(needed, sizes)
        try:
            modular = modular_of(self.structure, self.caps)
            if modular and (large_tree or cells > self.caps.table_cells or modular.nodes > _FEW_NODES):
                return ModularFunction(modular, self.structure.network.type_of)
            bdd = bdd_of(self.structure, self.caps)
        except TooLargeError:
            if cells > self.caps.table_cells:
                raise
            # This may yet mark every state, and if it refuses too, it offers sampling.
            return self._from_signature()
        if cells <= self.caps.table_cells and table_effort(sizes) <= bdd_effort(bdd):
            with suppress(TooLargeError):
                return self._from_signature()
        return bdd_function(bdd, self.structure.network.type_of)

    @property
    def cut_unions(self) -> CutUnions:
        """For each component, the structure function that fails when a minimal cut set with it has."""
        structure, caps = self.structure, self.caps

        def build() -> CutUnions:
            modular = modular_of(structure, caps)
            return CutUnions(modular.modules if modular else [as_module(bdd_of(structure, caps))], caps)

        return structure.cached(("cut unions", caps), build)

    def _from_signature(self) -> StructureFunction:
        return SignatureFunction(self.signature.phi, self.signature.complement)


def as_module(bdd: BDD) -> Module:
    order = tuple(level.component for level in bdd.levels)
    return Module(len(order), order, "other", SparseDiagram.of_bdd(bdd))
