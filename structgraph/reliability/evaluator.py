"""`Evaluator`: the answer to a query, from the kernels that suit the system."""

from collections.abc import Sequence

import numpy as np

from .._util.arrays import Floats
from .._util.errors import AccuracyError
from ..dependence.base import Dependence
from ..dependence.causes import CommonCauses
from .grouped.kinds import Kind
from .grouped.mixture import GroupedKernel
from .inclusion_exclusion import InclusionExclusionKernel
from .kernel import Kernel
from .mixture import MixtureKernel
from .query import NEGLIGIBLE, Query
from .redundancy import Banks, BankState
from .structure_function import StructureModel
from .user_kernel import UserCopulaKernel


def kernels_for(
    structure: StructureModel, dependence: Dependence, kinds: Sequence[Kind], causes: CommonCauses
) -> list[Kernel]:
    """In the order in which to try them. This is the one place that decides it.

    The grouped kernel could do the mixture's work too, but takes 2.5 to 18 times as long over it.
    """
    if causes.copula_groups or causes.shocks:
        return [GroupedKernel(structure, dependence, kinds, causes)]
    if not dependence.exact:
        return [UserCopulaKernel(structure, dependence)]
    return [InclusionExclusionKernel(structure, dependence), MixtureKernel(structure, dependence)]


class Evaluator:
    """Each kernel gets the times that those before it have left. The last says how accurate the answers are."""

    def __init__(self, kernels: Sequence[Kernel]) -> None:
        self.kernels, self.kernel = kernels, kernels[-1]
        self.dependence, self.precision = self.kernel.dependence, self.kernel.precision

    def answer(
        self, banks: Banks, states: Sequence[BankState], query: Query, floor: Floats | float = 0
    ) -> Floats:
        """The answer [time, column], each within the tolerance of itself plus `floor`."""
        rows = np.arange(len(states[0].log_hazard))
        answer = np.zeros((len(rows), 2 + sum(query.widths(banks))))
        floors = np.broadcast_to(floor, answer.shape) + NEGLIGIBLE
        for kernel in self.kernels:
            if len(rows) and kernel.suits(banks, query):
                with np.errstate(all="ignore"):
                    answer[rows], accurate = kernel.answer(banks, states, rows, query, floors[rows])
                rows = rows[~accurate]
        if len(rows):
            raise AccuracyError(
                f"with {self.dependence}, rounding would spoil this result, so none is given. A copula of your own "
                "must be smooth, and suits small systems and probabilities that aren't tiny; the built-in ones "
                "have no such limits."
            )
        if not np.isfinite(answer).all():
            raise AccuracyError("the copula overflows with these lifetimes, so no number is given.")
        # A term at a failure may be relative to a measure that is only like the unit's distribution function.
        most = np.where(query.is_probability(banks), 1, np.inf)
        return np.where(answer < NEGLIGIBLE, 0, np.minimum(answer, most))
