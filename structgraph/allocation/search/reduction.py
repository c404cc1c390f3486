"""Domain reduction: dropping the options and ages of a box that a relaxation rules out."""

from dataclasses import replace

import numpy as np

from .box import Box
from .budget import Meter
from .lagrange import priced_terms
from .objective import Relaxation
from .space import Space


def reduced(
    box: Box, space: Space, relaxation: Relaxation, target: Relaxation | None, meter: Meter
) -> Box | None:
    """An option stays only if the test passes with it and the best options of all the other domains.

    The `target` is a test too, and joins the stock and the limits as one more constraint. Every comparison is written
    so that a NaN rules nothing out.
    """
    uses, room = [space.takes.least(domain) for domain in box.domains], space.room + space.rounding
    kept = [np.ones(len(domain), bool) for domain in box.domains]
    if target:
        least = target.constant + sum(term.min() for term in target.terms)
        kept = [~(least + (term[:, 0] - term.min()) > 0) for term in target.terms]
        uses = [np.hstack(pair) for pair in zip(uses, target.terms, strict=True)]
        room = np.append(room, -target.constant)
    start = np.zeros((len(room), len(box.ages))) if box.multipliers is None else box.multipliers
    constant, terms, multipliers = priced_terms(
        relaxation.constant, relaxation.terms, uses, room, start, meter
    )
    least = constant + sum(term.min(axis=0) for term in terms)
    open_ages = ~(least > 0)
    if not open_ages.any():
        return None
    bounds = np.nan_to_num(relaxation.bound(least), nan=0)
    weakest = np.flatnonzero(open_ages)[bounds[open_ages].argmin()]
    domains = []
    for domain, term, weakness, mask in zip(box.domains, terms, relaxation.weaknesses, kept, strict=True):
        above_least = term - term.min(axis=0)
        mask &= ~(least + above_least > 0).all(axis=1)
        domains.append(replace(domain, merit=above_least[:, weakest], weakness=weakness))
    meter.count(24 * len(domains), 0)
    bound = max(box.bound, float(bounds[weakest]))
    box = replace(
        box,
        domains=tuple(domains),
        ages=box.ages[open_ages],
        bound=bound,
        multipliers=multipliers[:, open_ages],
    )
    return box.only(kept)


def with_merits(box: Box, space: Space, relaxation: Relaxation, meter: Meter) -> Box:
    """A box of one age with the merits that `reduced` would give its options, but with none ruled out."""
    uses, room = [space.takes.least(domain) for domain in box.domains], space.room + space.rounding
    constant, terms, _ = priced_terms(
        relaxation.constant, relaxation.terms, uses, room, np.zeros((len(room), 1)), meter, thorough=True
    )
    figures = zip(box.domains, terms, relaxation.weaknesses, strict=True)
    domains = tuple(
        replace(domain, merit=term[:, 0] - term.min(), weakness=weakness)
        for domain, term, weakness in figures
    )
    return replace(box, domains=domains, least=float(constant[0] + sum(term.min() for term in terms)))
