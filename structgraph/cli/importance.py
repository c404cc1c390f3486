"""rank the components by how much they matter"""

import argparse
from dataclasses import replace
from typing import Any

from .._util.checks import warn
from .._util.phrases import figure
from ..api.importance import importance
from ..api.study import description_of, study_marks
from ..api.system import structure_of
from ..reliability.importance import (
    MEASURES,
    ImportanceMeasures,
    captioned,
    measures_of,
    of_shocks,
    ranked_by,
    ranking_of,
)
from .arguments import add_file, add_layout, add_plot, add_spares, open_study, save_diagram
from .parts import design_note, design_of, in_full, parts_entry, without_spares
from .terminal import assumed, page, shown
from .times import one_time

EXAMPLE = "systems/brake.toml --at 800 --plot shaded.png"
_TITLES = {"fussell_vesely": "Fussell-Vesely"}


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "--at",
        type=one_time,
        metavar="T",
        help="the time at which to rank; without it, only the measures that need no time are given",
    )
    add_spares(parser)
    add_plot(parser, "draw the system, shaded by importance")
    parser.add_argument(
        "--measure", choices=MEASURES, help="the measure to rank and shade by; by default the table's first"
    )
    add_layout(parser)


def run(options: argparse.Namespace) -> Any:
    study = open_study(options)
    spares = design_of(options, study)
    bare = options.at is None and not (
        options.spares or options.parts or description_of(study).has("lifetime")
    )
    measures: ImportanceMeasures = importance(study.system if bare else study.model, options.at, spares)
    idle = [] if bare else without_spares(study, spares)
    if options.measure in measures_of(measures):
        measures = ranked_by(measures, options.measure)
    elif options.measure and options.plot is None:
        warn(f"--measure {options.measure} has no effect, since it isn't among the results. Most need --at.")
    if options.plot is not None:
        measure = options.measure or ranking_of(measures)
        name = _TITLES.get(measure) or measure.replace("_", " ").capitalize()
        title = f"{study.system.name}\n{name} importance".strip()
        title += (
            ""
            if measures.at is None
            else f" at time {figure(measures.at, description_of(study).units.of_time)}"
        )
        marks = replace(study_marks(study), shades=of_shocks(measures, measure))
        save_diagram(options, study, options.plot, spares, title, marks=marks, shade=measures.of(measure))
    if options.json:
        return measures.to_dict() | ({} if bare else parts_entry(in_full(study, spares)))
    notes = [] if bare else [design_note(options, study), assumed(study.model, idle)]
    return page(shown(captioned(measures, structure_of(study.system))), *notes)
