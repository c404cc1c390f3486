"""The diagram of a system. matplotlib is loaded only when one is drawn."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from ..checks import by_name, choice, number, quote
from ..errors import InputError
from ..structure.links import items
from ..structure.spares import Spares, by_component
from ..structure.system import System, network_of
from .key import shade_key, type_key
from .plots.axes import check_axes

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .page import Page

LAYOUTS = ("auto", "blocks", "network")


def draw(
    system: System,
    spares: Spares = None,
    *,
    ax: "Axes | None" = None,
    title: str | None = None,
    layout: str = "auto",
    positions: Mapping[Any, Iterable[float]] | None = None,
    shade: Mapping[Any, float] | None = None,
) -> "Axes":
    """Draw the system as a block diagram or as a network, and return the axes.

    `spares` gives, by type or by component, the number of active spares that each component gets. Without `ax`,
    the diagram gets a new pyplot figure of its own size. `title` defaults to the system's name.

    `layout` is "blocks" or "network"; "auto" takes "network" for meshes and for more than two terminals.
    `positions` gives (x, y) for some or all nodes, in any unit and with y upwards. It implies "network".
    `shade` gives numbers by component, such as `Importance.of` does, to colour by in place of the types.

    >>> import structgraph as sg
    >>> from matplotlib.figure import Figure
    >>> system = sg.System([("s", "p", "v", "t")], {"pump": ["p"], "valve": ["v"]})
    >>> ax = draw(system, {"pump": 1}, ax=Figure().subplots())
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['pump (+1 spare each)', 'valve', 'active spare']
    >>> ax = draw(system, ax=Figure().subplots(), positions={"s": (4.9, 52.4), "t": (13.4, 52.5)})
    >>> [text.get_text() for text in sorted(ax.texts, key=lambda text: text.get_position())]
    ['s', 'p', 'v', 't']
    """
    check_axes(ax)
    page = _page(system, spares, title, layout, positions, shade)
    if ax is None:
        from matplotlib import pyplot

        return page.fill(pyplot.figure())
    page.paint(ax, room=72 * ax.bbox.width / ax.figure.dpi)
    return ax


def diagram_figure(
    system: System,
    spares: Spares = None,
    title: str | None = None,
    *,
    layout: str = "auto",
    positions: Mapping[Any, Iterable[float]] | None = None,
    shade: Mapping[Any, float] | None = None,
) -> "Figure":
    """The diagram on a figure of its own size, which pyplot knows nothing of."""
    from matplotlib.figure import Figure

    figure = Figure()
    _page(system, spares, title, layout, positions, shade).fill(figure)
    return figure


def _page(
    system: System, spares: Spares, title: str | None, layout: str, positions: Any, shade: Any
) -> "Page":
    from .page import Page

    network = network_of(system)
    counts = by_component(system, spares)
    key = type_key(system, counts) if shade is None else shade_key(system, shade)
    places = {} if positions is None else _places(system, positions)
    if choice("layout", layout, LAYOUTS) == "blocks" and places:
        raise InputError('a block diagram takes no positions. Leave them out, or set layout to "network".')
    return Page(network, key, counts, system.name if title is None else str(title), layout, places)


def _places(system: System, positions: Any) -> dict[int, tuple[float, float]]:
    """The positions by node number. A node without links may have one, though it isn't drawn."""
    by_name("positions", positions, list(system.to_networkx()), default=(), kind="node")
    places = {}
    for name, position in positions.items():
        what = f"the position of {quote(name)}"
        pair = items(what, position, "[4.9, 52.4]")
        if len(pair) != 2:
            raise InputError(f"{what} must be two numbers, x and y, not {quote(position)}.")
        places[name] = number(f"x in {what}", pair[0]), number(f"y in {what}", pair[1])
    return {node: places[name] for node, name in enumerate(network_of(system).labels) if name in places}
