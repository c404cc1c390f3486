"""The diagram of a system. matplotlib and SciPy, which are slow to import, are loaded only when one is drawn."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

from .._util.checks import by_name, choice, number, quote
from .._util.errors import InputError
from ..structure.gates import FaultTree
from ..structure.graph import to_networkx
from ..structure.links import items
from ..structure.spares import Spares, by_component
from ..structure.structure import Structure
from .backend import load_matplotlib
from .cells import Cells
from .key import shade_key, type_key
from .limits import MOST_NODES, MOST_WIRES, check_size
from .marks import NO_MARKS, Marks
from .plots.axes import check_axes
from .tree.blocks import expanded_sketch
from .tree.events import events_of
from .tree.layout import tree_sketch
from .tree.legend import block_notes, shown_marks, shown_types, tree_notes
from .tree.outline import outline

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .page import Page

LAYOUTS = ("auto", "blocks", "network", "tree")


def draw(
    structure: Structure,
    spares: Spares = None,
    *,
    ax: "Axes | None" = None,
    title: str | None = None,
    layout: str = "auto",
    positions: Mapping[Any, Iterable[float]] | None = None,
    shade: Mapping[Any, float] | None = None,
    marks: Marks = NO_MARKS,
) -> "Axes":
    """Draw the system as a block diagram, a network or a fault tree, and return the axes."""
    check_axes(ax)
    page = _page(structure, spares, title, layout, positions, shade, marks)
    if ax is None:
        from matplotlib import pyplot

        return page.fill(pyplot.figure())
    page.paint(ax, room=72 * ax.bbox.width / ax.figure.dpi)
    return ax


def diagram_figure(
    structure: Structure,
    spares: Spares = None,
    title: str | None = None,
    *,
    layout: str = "auto",
    positions: Mapping[Any, Iterable[float]] | None = None,
    shade: Mapping[Any, float] | None = None,
    marks: Marks = NO_MARKS,
) -> "Figure":
    """The diagram on a figure of its own size, which pyplot knows nothing of."""
    load_matplotlib()
    from matplotlib.figure import Figure

    figure = Figure()
    _page(structure, spares, title, layout, positions, shade, marks).fill(figure)
    return figure


def _page(
    structure: Structure,
    spares: Spares,
    title: str | None,
    layout: str,
    positions: Any,
    shade: Any,
    marks: Marks,
) -> "Page":
    from .layout import lay_out
    from .page import Page

    title = structure.name if title is None else str(title)
    choice("layout", layout, LAYOUTS)
    if structure.fault_tree is not None:
        _check_tree_layout(layout, positions)
        return _tree_page(structure, structure.fault_tree, spares, title, layout, shade, marks)
    network = structure.captioned()
    if layout == "tree":
        raise InputError(
            'the layout "tree" is for a system that is given by gates, and this one is a graph. '
            'Set layout to "blocks" or "network", or leave it out.'
        )
    check_size(len(network.owner), MOST_NODES, "nodes and links that can fail")
    check_size(len(network.edges) + len(network.arcs), MOST_WIRES, "wires")
    counts = by_component(structure, spares)
    marks = marks.fitted(structure, spares)
    key = type_key(structure, counts, marks) if shade is None else shade_key(structure, shade, marks)
    places = {} if positions is None else _places(structure, positions)
    if layout == "blocks" and places:
        raise InputError('a block diagram takes no positions. Leave them out, or set layout to "network".')
    sketcher = partial(lay_out, network, counts, layout=layout, positions=places, marks=marks)
    return Page(network, key, counts, title, marks, sketcher)


def _check_tree_layout(layout: str, positions: Any) -> None:
    if layout == "network":
        raise InputError(
            'the layout "network" is for a graph, and this system is a fault tree. '
            'Set layout to "tree" or "blocks", or leave it out.'
        )
    if positions is not None and (not isinstance(positions, Mapping) or positions):
        raise InputError("the diagram of a fault tree takes no positions. Leave them out.")


def _tree_page(
    structure: Structure, tree: FaultTree, spares: Spares, title: str, layout: str, shade: Any, marks: Marks
) -> "Page":
    from .page import Page

    events = events_of(structure, tree)
    counts = by_component(structure, spares)
    marks = marks.fitted(structure, spares)
    if layout == "blocks":
        shown = set(events.basic())
        notes, arrange = block_notes(events), partial(expanded_sketch, events)
    else:
        entries = outline(events, counts)
        shown = {entry.event for entry in entries if entry.role == "basic"}
        notes, arrange = tree_notes(events, entries, counts), partial(tree_sketch, events, entries)
    if shade is None:
        key = shown_types(type_key(structure, counts, marks), events.network.type_of, shown)
    else:
        key = shade_key(structure, shade, marks)
    return Page(
        events.network,
        key,
        [count if component in shown else 0 for component, count in enumerate(counts)],
        title,
        shown_marks(marks, shown),
        lambda measure: arrange(Cells(events.network, counts, measure, marks)),
        notes,
    )


def _places(structure: Structure, positions: Any) -> dict[int, tuple[float, float]]:
    """The positions by node number. A node without links may have one, though it isn't drawn."""
    by_name("positions", positions, list(to_networkx(structure)), default=(), kind="node")
    places = {}
    for name, position in positions.items():
        what = f"the position of {quote(name)}"
        pair = items(what, position, "[4.9, 52.4]")
        if len(pair) != 2:
            raise InputError(f"{what} must be two numbers, x and y, not {quote(position)}.")
        places[name] = number(f"x in {what}", pair[0]), number(f"y in {what}", pair[1])
    return {node: places[name] for node, name in enumerate(structure.network.labels) if name in places}
