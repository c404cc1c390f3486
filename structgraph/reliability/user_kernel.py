"""The kernel for a user's own copula. That is known only by its values, so there are only the sums that cancel."""

import numpy as np

from .._util.arrays import Bools, Floats
from .._util.errors import InputError
from ..dependence.base import Bounded
from .inclusion_exclusion import InclusionExclusionKernel
from .kernel import Precision
from .query import Query
from .redundancy import Banks


class UserCopulaKernel(InclusionExclusionKernel):
    precision = Precision(
        tolerance=1e-6, least_probability=1e-6, count_floor=1, floor_step=0.5, least_share=1, rate_margin=1
    )
    gives_density = False
    mix_refusal = "a bank can't mix options under a copula of your own. Use a built-in one."

    def accurate(self, sums: Bounded, banks: Banks, query: Query, floors: Floats) -> Bools:
        if (np.abs(sums.value - 0.5) > 0.5 + 10 * sums.error + 1e-9)[:, :2].any():
            raise InputError(f"{self.dependence} gives a reliability outside 0 to 1, so it is no copula.")
        # A rare part of an event can't be had to relative precision, so it is held against a share of the whole.
        works, fails = np.clip(sums.value[:, :2], 0, 1).T
        wholes = {
            "dead_unit": 1e-3 * (works if query.up else fails),
            "birnbaum": 1e-2 * np.minimum(works, fails),
            "critical_and_failed": 1e-2 * np.minimum(works, fails),
            "in_failed_cut_set": fails,
        }
        by_term = np.column_stack([0 * works, *(wholes.get(term, 0 * works) for term in query.terms)])
        floors = floors + np.repeat(by_term, [2, *query.widths(banks)], axis=1)
        return super().accurate(sums, banks, query, floors)
