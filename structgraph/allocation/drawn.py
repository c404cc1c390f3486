"""The laws of a model that were fitted to records, and the model with others in their place."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from .._util.checks import quote
from ..dependence.causes import checked_causes
from ..distributions.fitting.fitted import FittedLaw, drawn_laws
from ..distributions.laws import Law
from ..reliability.model import SystemModel
from ..reliability.options import Option, in_words

Draw = dict[Law, Law]
"""For each fitted law, one that might as well be the true one."""


def fitted_laws(model: SystemModel) -> dict[FittedLaw, str]:
    """Each with its first user, in words. Laws that were fitted to the same records are one."""
    users = [
        (option.law, in_words(type_name, option.name))
        for type_name, options in zip(model.declared_types, model.options, strict=True)
        for option in options
    ]
    users += [
        (group.shock, f"the shock of group {quote(name)}") for name, group in model.causes.groups.items()
    ]
    laws: dict[FittedLaw, str] = {}
    for law, who in users:
        if isinstance(law, FittedLaw):
            laws.setdefault(law, who)
    return laws


def draws_of(model: SystemModel, count: int) -> list[Draw]:
    """Different records are independent. Each law has its own stream, so more draws begin with the same ones."""
    laws = list(fitted_laws(model))
    streams = np.random.default_rng(model.structure_model.seed).spawn(len(laws))
    columns = [drawn_laws(law, count, rng) for law, rng in zip(laws, streams, strict=True)]
    return [dict(zip(laws, row, strict=True)) for row in zip(*columns, strict=True)]


def model_in(draw: Mapping[Law, Law], model: SystemModel) -> SystemModel:
    def drawn(law: Law) -> Law:
        return draw[law] if isinstance(law, FittedLaw) else law

    options = [
        tuple(Option(name, drawn(law), standby) for name, law, standby in choices)
        for choices in model.options
    ]
    groups = {
        name: group if group.shock is None else replace(group, shock=drawn(group.shock))
        for name, group in model.causes.groups.items()
    }
    causes = checked_causes(groups, model.structure, [choices[0].law for choices in options], model.copula)
    return model.changed(options=options, causes=causes)
