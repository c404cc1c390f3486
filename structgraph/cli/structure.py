"""print the minimal path and cut sets, single points of failure and irrelevant components"""

import argparse
from collections.abc import Callable, Hashable
from contextlib import suppress
from typing import Any

from .._util import phrases
from .._util.checks import warn, whole
from .._util.errors import TooLargeError
from .._util.units import Units
from ..api.model import model_of
from ..api.study import Study, description_of
from ..api.system import structure_of
from ..dependence.causes import members_of
from ..reliability.cut_sets import event_names
from .arguments import add_file, one_time, open_study
from .terminal import page, section, table

EXAMPLE = "systems/brake.toml"


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "--limit", type=int, metavar="N", help="list at most N sets of each kind: 30, or 10,000 with --json"
    )
    parser.add_argument(
        "--at", type=one_time, metavar="T", help="also list the cut sets that are most probable by this time"
    )


def run(options: argparse.Namespace) -> Any:
    limit = whole(
        "--limit", (10_000 if options.json else 30) if options.limit is None else options.limit, least=1
    )
    study = open_study(options)
    system, caps = study.system, study.caps
    rank = {name: index for index, name in enumerate(system.components)}
    found: dict[str, Any] = {"cut_short": {}}
    for key, sets in (("path_sets", system.path_sets), ("cut_sets", system.cut_sets)):
        smallest = sets(limit=limit + 1, caps=caps)
        found[key] = [sorted(members, key=rank.__getitem__) for members in smallest[:limit]]
        found["cut_short"][key] = len(smallest) > limit
    for key, count in (("path_set", system.path_set_count), ("cut_set", system.cut_set_count)):
        found[f"{key}_count"] = None if found["cut_short"][f"{key}s"] else len(found[f"{key}s"])
        with suppress(TooLargeError):
            found[f"{key}_count"] = found[f"{key}_count"] or count(caps=caps)
    if options.at is not None:
        found["at"] = options.at
        events = {name: index for index, name in enumerate(event_names(model_of(study.model)))}
        found["probable_cut_sets"] = [
            {
                "components": sorted(members, key=events.__getitem__),
                "probability": probability,
                "share": share,
            }
            for members, probability, share in study.model.probable_cut_sets(options.at, limit=limit)
        ]
    found["single_points_of_failure"] = system.single_points_of_failure()
    found["irrelevant"] = system.irrelevant_components(caps=caps)
    if len(system.types) == 1:
        found |= _samaniego(study)
    if options.json:
        return found

    def caption(name: Hashable) -> Hashable:
        return structure_of(system).caption(name) if name in rank else f"common cause {name}"

    for key in ("path_sets", "cut_sets"):
        found[key] = [list(map(caption, members)) for members in found[key]]
    for key in ("single_points_of_failure", "irrelevant"):
        found[key] = list(map(caption, found[key]))
    return page(
        section(system.name),
        _sets("Minimal path sets", found["path_sets"], found["path_set_count"]),
        _sets("Minimal cut sets", found["cut_sets"], found["cut_set_count"]),
        _probable(found, caption, description_of(study).units) if options.at is not None else "",
        section(f"Single points of failure: {_names(found['single_points_of_failure'])}"),
        _fatal_shocks(study),
        section(f"Irrelevant components: {_names(found['irrelevant'])}"),
        _system_signature(found.get("system_signature", [])),
        phrases.ESTIMATE if found.get("estimated") else "",
    )


def _samaniego(study: Study) -> dict[str, Any]:
    """A large fault tree may have its cut sets, and yet be too large for a signature."""
    try:
        signature = study.signature()
    except TooLargeError as error:
        warn(f"Samaniego's signature is left out: {error}")
        return {}
    found: dict[str, Any] = {"system_signature": signature.system_signature().tolist()}
    return found | ({"estimated": True} if signature.estimated else {})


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


def _probable(found: dict[str, Any], caption: Callable[[Hashable], Hashable], units: Units) -> str:
    rows = [
        [
            f"{{{_names(list(map(caption, own['components'])))}}}",
            phrases.probability(own["probability"]),
            f"{100 * own['share']:.3g}%",
        ]
        for own in found["probable_cut_sets"]
    ]
    title = f"The most probable cut sets by time {phrases.figure(found['at'], units.of_time)}, without spares"
    note = "A share is of the system's probability of failure. Sets can fail together, so all add up to 100% or more."
    if not rows:
        return section(f"{title}: none")
    listed = table([["cut set", "probability", "share"], *rows], left=1)
    return page(section(title, listed), note)


def _sets(title: str, sets: list[list[Hashable]], total: int | None) -> str:
    count = "too many to count" if total is None else f"{total:,}"
    if total != len(sets):
        count += f"; cut short at the {len(sets):,} smallest; --limit lists more"
    return section(
        f"{title} ({count})", table([[f"{{{_names(members)}}}"] for members in sets], left=1, header=False)
    )
