"""rank the components by how much they matter"""

import argparse
from dataclasses import replace
from typing import Any

from .._util.checks import warn
from .._util.phrases import figure
from ..api.importance import importance
from ..api.study import description_of, study_marks
from ..api.system import structure_of
from ..drawing.diagram import diagram_figure
from ..io.pictures import save_picture
from ..reliability.importance import (
    MEASURES,
    ImportanceMeasures,
    captioned,
    measures_of,
    of_shocks,
    ranked_by,
    ranking_of,
)
from .arguments import add_file, add_layout, add_plot, add_spares, drawing_options, one_time, open_study
from .parts import baseline_note, fitted, in_full, parts_entry, without_spares
from .terminal import assumed, page, shown

EXAMPLE = "systems/brake.toml --at 800 --plot shaded.png"
_TITLES = {"fussell_vesely": "Fussell-Vesely"}


def configure(parser: argparse.ArgumentParser) -> None:
    add_file(parser)
    parser.add_argument(
        "--at", type=one_time, metavar="T", help="the time; without it, only measures that need none"
    )
    add_spares(parser)
    add_plot(parser, "draw the system, shaded by importance")
    parser.add_argument(
        "--measure", choices=MEASURES, help="what to rank and shade by; default the first in the table"
    )
    add_layout(parser)


def run(options: argparse.Namespace) -> Any:
    study = open_study(options)
    spares = fitted(options)
    bare = options.at is None and not (
        options.spares or options.parts or description_of(study).has("lifetime")
    )
    found: ImportanceMeasures = importance(study.system if bare else study.model, options.at, spares)
    idle = [] if bare else without_spares(study, spares)
    if options.measure in measures_of(found):
        found = ranked_by(found, options.measure)
    elif options.measure and options.plot is None:
        warn(f"--measure {options.measure} has no effect, since it isn't among the results. Most need --at.")
    if options.plot is not None:
        measure = options.measure or ranking_of(found)
        name = _TITLES.get(measure) or measure.replace("_", " ").capitalize()
        title = f"{study.system.name}\n{name} importance".strip()
        title += (
            "" if found.at is None else f" at time {figure(found.at, description_of(study).units.of_time)}"
        )
        drawing = drawing_options(options, study)
        drawing["marks"] = replace(study_marks(study), shades=of_shocks(found, measure))
        save_picture(
            diagram_figure(structure_of(study.system), spares, title, shade=found.of(measure), **drawing),
            options.plot,
        )
    if options.json:
        return found.to_dict() | ({} if bare else parts_entry(in_full(study, spares)))
    notes = [] if bare else [baseline_note(study, spares), assumed(study.model, idle)]
    return page(shown(captioned(found, structure_of(study.system))), *notes)
