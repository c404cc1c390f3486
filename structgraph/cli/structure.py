"""print the minimal path and cut sets, single points of failure and irrelevant components"""

import argparse
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any

from .._util import phrases
from .._util.checks import warn, whole
from .._util.errors import InputError, TooLargeError
from ..api.model import model_of
from ..api.study import Study, description_of
from ..api.system import structure_of
from ..dependence.causes import members_of
from ..reliability.cut_sets import event_names
from ..structure.spares import by_component
from .arguments import add_file, add_spares, open_study
from .parts import design_note, design_of
from .terminal import page, section, table
from .times import one_time

EXAMPLE = "systems/brake.toml"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "--limit",
        type=int,
        metavar="N",
        help="list at most N sets of each kind; by default 30, or 10,000 in JSON",
    )
    parser.add_argument(
        "--at", type=one_time, metavar="T", help="also list the cut sets that are most probable by this time"
    )
    add_spares(parser)


def run(options: argparse.Namespace) -> Any:
    limit = whole(
        "--limit", (10_000 if options.json else 30) if options.limit is None else options.limit, least=1
    )
    if options.at is None and (options.spares or options.parts):
        raise InputError("spares and parts change only how probable the cut sets are. Give a time with --at.")
    study = open_study(options)
    system, caps = study.system, study.caps
    rank = {name: index for index, name in enumerate(system.components)}
    facts: dict[str, Any] = {"cut_short": {}}
    for key, sets in (("path_sets", system.path_sets), ("cut_sets", system.cut_sets)):
        smallest = sets(limit=limit + 1, caps=caps)
        facts[key] = [sorted(members, key=rank.__getitem__) for members in smallest[:limit]]
        facts["cut_short"][key] = len(smallest) > limit
    for key, count in (("path_set", system.path_set_count), ("cut_set", system.cut_set_count)):
        facts[f"{key}_count"] = None if facts["cut_short"][f"{key}s"] else len(facts[f"{key}s"])
        with suppress(TooLargeError):
            facts[f"{key}_count"] = facts[f"{key}_count"] or count(caps=caps)
    if options.at is not None:
        facts["at"] = options.at
        events = {name: index for index, name in enumerate(event_names(model_of(study.model)))}
        facts["probable_cut_sets"] = [
            {
                "components": sorted(members, key=events.__getitem__),
                "probability": probability,
                "share": share,
            }
            for members, probability, share in study.model.probable_cut_sets(
                options.at, design_of(options, study), limit=limit
            )
        ]
    facts["single_points_of_failure"] = system.single_points_of_failure()
    facts["irrelevant"] = system.irrelevant_components(caps=caps)
    if len(system.types) == 1:
        facts |= _samaniego(study)
    if options.json:
        return facts

    def caption(name: Hashable) -> Hashable:
        return structure_of(system).caption(name) if name in rank else f"common cause {name}"

    for key in ("path_sets", "cut_sets"):
        facts[key] = [list(map(caption, members)) for members in facts[key]]
    for key in ("single_points_of_failure", "irrelevant"):
        facts[key] = list(map(caption, facts[key]))
    return page(
        section(system.name),
        _sets("Minimal path sets", facts["path_sets"], facts["path_set_count"]),
        _sets("Minimal cut sets", facts["cut_sets"], facts["cut_set_count"]),
        _probable(facts["probable_cut_sets"], caption, options, study) if options.at is not None else "",
        section(f"Single points of failure: {_names(facts['single_points_of_failure'])}"),
        _fatal_shocks(study),
        section(f"Irrelevant components: {_names(facts['irrelevant'])}"),
        _system_signature(facts.get("system_signature", [])),
        phrases.ESTIMATE if facts.get("estimated") else "",
    )


def _samaniego(study: Study) -> dict[str, Any]:
    """A large fault tree may have its cut sets, and yet be too large for a signature."""
    try:
        signature = study.signature()
    except TooLargeError as error:
        warn(f"Samaniego's signature is left out: {error}")
        return {}
    facts: dict[str, Any] = {"system_signature": signature.system_signature().tolist()}
    return facts | ({"estimated": True} if signature.estimated else {})


def _fatal_shocks(study: Study) -> str:
    """The sets count only components' own failures, so without this a flood would pass for no single point."""
    system, groups = study.system, description_of(study).groups
    shocks = {name: group for name, group in groups.items() if group.beta or group.shock is not None}
    fatal: list[Hashable] = []
    for name, group in shocks.items():
        struck = set(members_of(name, group, structure_of(system)))
        if not system.works([part for at, part in enumerate(system.components) if at not in struck]):
            fatal.append(name)
    return section(f"Groups whose shock alone stops the system: {_names(fatal)}") if shocks else ""


def _system_signature(probabilities: list[float]) -> str:
    rows = [[k, phrases.probability(p)] for k, p in enumerate(probabilities, start=1) if p]
    if not rows:
        return ""
    title = "Samaniego's signature: the chance that the k-th failure is fatal"
    return section(title, table([["k", "chance"], *rows]))


def _names(names: list[Hashable]) -> str:
    return ", ".join(map(str, names)) or "none"


def _probable(
    cut_sets: list[dict[str, Any]],
    caption: Callable[[Hashable], Hashable],
    options: argparse.Namespace,
    study: Study,
) -> str:
    rows = [
        [
            f"{{{_names(list(map(caption, cut_set['components'])))}}}",
            phrases.probability(cut_set["probability"]),
            f"{100 * cut_set['share']:.3g}%",
        ]
        for cut_set in cut_sets
    ]
    time = phrases.figure(options.at, description_of(study).units.of_time)
    spares = by_component(structure_of(study.system), design_of(options, study))
    installed = "each component with its spares" if any(spares) else "without spares"
    title = f"The most probable cut sets by time {time}, {installed}"
    note = "A share is of the system's probability of failure. Sets can fail together, so all add up to 100% or more."
    if any(spares):
        note += "\nIn every list here, a component counts as one together with its spares."
    if not rows:
        return section(f"{title}: none")
    listed = table([["cut set", "probability", "share"], *rows], left=1)
    return page(section(title, listed), note, design_note(options, study))


def _sets(title: str, sets: list[list[Hashable]], total: int | None) -> str:
    count = "too many to count" if total is None else f"{total:,}"
    if total != len(sets):
        count += f"; cut short at the {len(sets):,} smallest; --limit lists more"
    return section(
        f"{title} ({count})", table([[f"{{{_names(members)}}}"] for members in sets], left=1, header=False)
    )
