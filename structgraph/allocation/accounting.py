"""How many units are dead when a cycle ends: by the definition, or by the paper's formulas."""

from collections.abc import Callable

import numpy as np

from ..arrays import Floats
from ..errors import AccuracyError
from ..reliability.cycle import Totals
from ..reliability.life import Life
from ..reliability.model import Model
from ..reliability.query import Term

FOREVER = float(np.finfo(float).max)
"""An age beyond all failures. Unlike infinity, it is priced by the formulas for a replacement age."""

Tally = Callable[[Floats], tuple[Totals, Floats]]
"""From ages (infinite for no replacement) to the totals, and the mean dead units [age, type]."""


def exact(model: Model, life: Life, floor: float) -> Tally:
    """A unit counts if it dies while the system works, the fatal failure included."""
    cycle = life.cycle(("dying",), floor)

    def tally(ages: Floats) -> tuple[Totals, Floats]:
        totals = cycle.at(ages)
        return totals, totals.counts[:, 0]

    return tally


def paper(model: Model, life: Life, floor: float) -> Tally:
    """Kelkinnama and Asadi's equation (6), M_1 and M_2, as stated; docs/paper.md says how they differ."""
    coupled, terms = model.couple_spares, tuple[Term, ...](("dying", "fatal"))
    plain = life if coupled else model._life((0,) * len(life.banks.sizes))
    factor = 1 if coupled else life.banks.depth
    counted = plain.cycle(terms, floor)
    cycle = life.cycle((), floor)
    lone = [coupled and units == 1 and _is_cut(model, kind) for kind, units in enumerate(life.banks.units)]

    def tally(ages: Floats) -> tuple[Totals, Floats]:
        totals, base = cycle.at(ages), counted.at(ages)
        dead, aged = base.counts[:, 0].copy(), np.isfinite(ages)
        if aged.any():
            survives, dead_survivors = plain.dead_at(ages[aged], up=True)
            failed = totals.failed[aged]
            if ((survives == 0) & (failed < 1 - 1e-8)).any():
                raise AccuracyError(
                    "the paper's accounting conditions on the system without spares surviving to an age that it "
                    "can't reach. Use exact accounting."
                )
            before_fatal = np.maximum(dead[aged] - base.counts[aged, 1] - dead_survivors, 0)
            at_failure = np.where(lone, life.timeline.at(ages[aged])[0], before_fatal)
            dead[aged] = at_failure * _ratio(failed, np.maximum(base.failed[aged], failed))
            dead[aged] += dead_survivors * _ratio(np.where(failed < 1 - 1e-12, 1 - failed, 0), survives)
        return totals, dead * factor

    return tally


def _is_cut(model: Model, kind: int) -> bool:
    """Whether the system fails without this type, when all the others work."""
    log_p = np.where(np.arange(len(model.system.sizes)) == kind, -np.inf, 0)[:, None]
    return bool(model._basis.polynomial(log_p, np.where(log_p == 0, -np.inf, 0), None).works[0] == 0)


def _ratio(top: Floats, bottom: Floats) -> Floats:
    return np.asarray(np.divide(top, bottom, out=np.zeros_like(top), where=bottom > 0)[:, None])


ACCOUNTINGS = {"exact": exact, "paper": paper}
