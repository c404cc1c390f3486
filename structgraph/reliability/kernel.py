"""`Kernel`: one way of answering a query. evaluator.py chooses among them."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._util.arrays import Bools, Floats, Ints
from ..dependence.base import Dependence
from .query import Query
from .redundancy import Banks, BankState
from .structure_function import StructureModel


@dataclass(frozen=True)
class Precision:
    """What may be asked of a kernel. A *floor* is the size below which a figure needs no relative precision."""

    tolerance: float = 1e-10
    """The error of an answer, relative to itself plus its floor."""
    least_probability: float = 0
    """The floor for a reliability or an unreliability that may be tiny."""
    count_floor: float = 1e-3
    """The floor for counts of dead units, where no price says what matters."""
    floor_step: float = 1 / 16
    """Such a floor is rounded down to a power of this, so that nearby prices share their integrals."""
    least_share: float = 1e-180
    """No smaller share of the system's failures is resolved."""
    rate_margin: float = 2
    """A hazard rate is good to so many times the kernel's noise."""


class Kernel(ABC):
    """Answers queries about one structure under one dependence, for any banks."""

    precision = Precision()
    gives_density = True
    mix_refusal = ""
    """Why a bank can't hold unlike units, if it can't."""

    def __init__(self, structure: StructureModel, dependence: Dependence) -> None:
        self.structure, self.dependence = structure, dependence

    @abstractmethod
    def answer(
        self, banks: Banks, states: Sequence[BankState], rows: Ints, query: Query, floors: Floats
    ) -> tuple[Floats, Bools]:
        """The answer [row, column] at these `rows` of the `states`, and whether each row is within the tolerance."""

    def suits(self, banks: Banks, query: Query) -> bool:
        """Whether `answer` may be asked."""
        return True

    def noise(self, banks: Banks, query: Query) -> float:
        """How far the answers at neighbouring times may be from one smooth curve."""
        return max(self.precision.tolerance, *(bank.noise for bank in banks.of_kind))

    def sampling_error(self, banks: Banks, times: Floats, errors: Floats) -> Floats:
        """A bound on the standard error of the reliability, if the cells of the signature have these `errors`."""
        return np.full(len(times), errors.max())
