"""The block diagram of a system. matplotlib is loaded only when one is drawn."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ..checks import by_name, quote, whole
from ..errors import InputError
from ..structure.system import System, network_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from .page import Page


def draw(
    system: System,
    spares: Mapping[str, int] | None = None,
    *,
    ax: "Axes | None" = None,
    title: str | None = None,
) -> "Axes":
    """Draw the system as a block diagram, and return the axes.

    `spares` gives, by type, the number of active spares that each component gets. Without `ax`, the diagram
    gets a new pyplot figure of its own size. `title` defaults to the system's name.

    >>> import structgraph as sg
    >>> from matplotlib.figure import Figure
    >>> system = sg.System([("s", "p", "v", "t")], {"pump": ["p"], "valve": ["v"]})
    >>> ax = draw(system, {"pump": 1}, ax=Figure().subplots())
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['pump (+1 spare each)', 'valve', 'active spare']
    """
    from matplotlib.axes import Axes

    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one matplotlib Axes, not {quote(ax)}.")
    page = _page(system, spares, title)
    if ax is None:
        from matplotlib import pyplot

        return page.fill(pyplot.figure())
    page.paint(ax, room=72 * ax.bbox.width / ax.figure.dpi)
    return ax


def diagram_figure(
    system: System, spares: Mapping[str, int] | None = None, title: str | None = None
) -> "Figure":
    """The diagram on a figure of its own size, which pyplot knows nothing of."""
    from matplotlib.figure import Figure

    figure = Figure()
    _page(system, spares, title).fill(figure)
    return figure


def _page(system: System, spares: Mapping[str, int] | None, title: str | None) -> "Page":
    from .page import Page

    network = network_of(system)
    types = list(system.types)
    given = by_name("spares", {} if spares is None else spares, types, default=0)
    counts = [whole(f"spares for type {quote(name)}", n) for name, n in zip(types, given, strict=True)]
    return Page(network, types, counts, system.name if title is None else str(title))
