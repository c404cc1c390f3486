"""What a model knows of its structure: the signature, or the decision diagram where that is the smaller."""

import math
from dataclasses import dataclass
from functools import cached_property

from ..caps import Caps
from ..signature.given import GivenSystem
from ..signature.table import Signature
from ..structure.decision.build import diagram_of
from ..structure.system import System, network_of
from .polynomial import Polynomial, TablePolynomial
from .traversal import DiagramPolynomial

_SMALL_TABLE, _FEW_TYPES = 4096, 3
_NODE_COST = 40
"""A node of the diagram takes about as long to evaluate as so many cells of the table."""


@dataclass(frozen=True)
class Basis:
    system: System
    method: str
    samples: int | None
    seed: int
    caps: Caps

    @cached_property
    def signature(self) -> Signature:
        return self.system.signature(self.method, samples=self.samples, seed=self.seed, caps=self.caps)

    @property
    def has_diagram(self) -> bool:
        return self.method in ("auto", "diagram") and not isinstance(self.system, GivenSystem)

    @property
    def estimated(self) -> bool:
        return not self.has_diagram and self.signature.estimated

    @cached_property
    def polynomial(self) -> Polynomial:
        cells = math.prod(size + 1 for size in self.system.sizes)
        if self.has_diagram and cells > min(_SMALL_TABLE, self.caps.table_cells):
            if cells <= self.caps.table_cells and len(self.system.sizes) <= _FEW_TYPES:
                # Counting refuses a hopeless system sooner than the diagram alone would, and offers sampling.
                _ = self.signature
            diagram = diagram_of(self.system, self.caps)
            if cells > min(self.caps.table_cells, _NODE_COST * sum(diagram.widths)):
                return DiagramPolynomial(diagram, network_of(self.system).type_of)
        return TablePolynomial(self.signature, self.signature.complement)
