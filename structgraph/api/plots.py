"""The diagram and the plots. Each takes `ax=`, returns it, and loads matplotlib only when called."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from .._util.checks import quote
from .._util.errors import InputError
from ..drawing import diagram
from ..drawing.marks import NO_MARKS, model_marks
from ..drawing.plots import curves, maps, tradeoffs
from ..structure.design import Design
from ..structure.spares import Parts, Spares, with_parts
from .docstrings import documented
from .model import Model, model_of, plain_time
from .results import Front, Importance, Plan, Sweep
from .signature import Signature, table_of
from .study import Study, installed, study_marks
from .system import System, structure_of

if TYPE_CHECKING:
    from matplotlib.axes import Axes


@documented
def draw(
    system: System | Model | Study | Plan,
    spares: Design | Spares = None,
    *,
    parts: Parts = None,
    ax: "Axes | None" = None,
    title: str | None = None,
    layout: str = "auto",
    positions: Mapping[Any, Iterable[float]] | None = None,
    shade: Mapping[Any, float] | None = None,
) -> "Axes":
    """Draw the system as a reliability block diagram, a network or a fault tree.

    Parameters
    ----------
    system : System, Model, Study or Plan
        The structure. All but a `System` also show their standby banks and their groups. A study brings its
        positions, and its design unless `spares` are given. A plan brings its best design.
    {spares, parts}
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, on a new pyplot figure of the diagram's own size.
    title : str, optional
        By default, the system's name.
    layout : {"auto", "blocks", "network", "tree"}, default "auto"
        The kind of diagram. "auto" takes "tree" for a fault tree, and "network" for meshes and for more than
        two terminals. A fault tree can also be drawn as "blocks".
    {positions, shade}

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import structgraph as sg
    >>> from matplotlib.figure import Figure
    >>> system = sg.System([("s", "p", "v", "t")], {"pump": ["p"], "valve": ["v"]})
    >>> ax = sg.draw(system, {"pump": 1}, ax=Figure().subplots())
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['pump (+1 spare each)', 'valve', 'active spare']
    >>> ax = sg.draw(system, ax=Figure().subplots(), positions={"s": (4.9, 52.4), "t": (13.4, 52.5)})
    >>> [text.get_text() for text in sorted(ax.texts, key=lambda text: text.get_position())]
    ['s', 'p', 'v', 't']
    >>> model = sg.Model(system, dict.fromkeys(system.types, sg.Exponential(mean=9)), standby={"pump": "cold"})
    >>> ax = sg.draw(model, {"pump": 1}, ax=Figure().subplots())
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['pump (+1 cold spare each)', 'valve', 'waiting spare']
    """
    marks = NO_MARKS
    spares = installed(system, spares, parts) if isinstance(system, Study) else with_parts(spares, parts)
    if isinstance(system, Plan):
        spares, system = _best_of(system, spares, "draw"), system.model
    if isinstance(system, Model):
        marks, system = model_marks(model_of(system)), system.system
    elif isinstance(system, Study):
        if positions is None and layout != "blocks":
            positions = system.positions
        marks, system = study_marks(system), system.system
    elif not isinstance(system, System):
        raise InputError(f"expected a structgraph.System, Model, Study or Plan, not {quote(system)}.")
    return diagram.draw(
        structure_of(system),
        spares,
        ax=ax,
        title=title,
        layout=layout,
        positions=positions,
        shade=shade,
        marks=marks,
    )


@documented
def plot_reliability(
    subject: Plan | Model,
    spares: Design | Spares = None,
    *,
    parts: Parts = None,
    until: float | str | None = None,
    ax: "Axes | None" = None,
) -> "Axes":
    """Plot reliability against time, with and without spares.

    Parameters
    ----------
    subject : Plan or Model
        A plan, whose best spares are shown, or a model.
    {spares, parts}
    until : float or str, optional
        Where the time axis ends.
    {ax}

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import structgraph as sg
    >>> ax = sg.plot_reliability(sg.load_example("feeder_bridge").optimize())
    >>> [line.get_label() for line in ax.lines]
    ['spares A=1, B=0', 'no spares']
    """
    age, spares = None, with_parts(spares, parts)
    if isinstance(subject, Plan):
        spares, age = _best_of(subject, spares, "plot"), subject.best.replace_at
        subject = subject.model
    _expect("plot_reliability", subject, Model)
    return curves.plot_reliability(
        model_of(subject), spares, age, until=plain_time(subject, "until", until), ax=ax
    )


@documented
def plot_age(plan: Plan, *, until: float | str | None = None, ax: "Axes | None" = None) -> "Axes":
    """Plot the cost rate of a plan's best spares against the replacement age.

    Parameters
    ----------
    plan : Plan
        A result of `optimize` that has costs.
    until : float or str, optional
        Where the age axis ends.
    {ax}

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.plot_age(sg.load_example("bridge_branches").optimize()).get_xlabel()
    'replacement age'
    """
    _expect("plot_age", plan, Plan)
    return curves.plot_age(plan, until=plain_time(plan.model, "until", until), ax=ax)


@documented
def plot_costs(plan: Plan, *, ax: "Axes | None" = None) -> "Axes":
    """Plot the cost rate of each allocation: a heat map for two types without options, or else the best as bars.

    Parameters
    ----------
    plan : Plan
        A result of `optimize`. One for the highest reliability shows the probability of failure instead.
    {ax}

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.plot_costs(sg.load_example("feeder_bridge").optimize()).get_xlabel()
    'spares per A'
    """
    _expect("plot_costs", plan, Plan)
    return maps.plot_costs(plan, ax=ax)


@documented
def plot_signature(
    signature: Signature, *, given: Mapping[str, int] | None = None, ax: "Axes | None" = None
) -> "Axes":
    """Plot a survival signature as a heat map of two types.

    Parameters
    ----------
    signature : Signature
        The table to show.
    given : mapping of str to int, optional
        How many components of other types work. If more than two types remain, the two largest are shown,
        with all components of the rest working.
    {ax}

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.plot_signature(sg.load_example("brake").system.signature(), given={"master": 1, "handbrake": 0}).get_ylabel()
    'working pad'
    """
    _expect("plot_signature", signature, Signature)
    return maps.plot_signature(table_of(signature), given=given, ax=ax)


@documented
def plot_pareto(front: Front, *, ax: "Axes | None" = None) -> "Axes":
    """Plot the probability of failing the mission against cost, for each allocation on the front.

    Parameters
    ----------
    front : Front
        A result of `pareto`.
    {ax}

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.plot_pareto(sg.load_example("feeder_bridge").pareto(at=2)).get_xlabel()
    'cost per unit time'
    """
    _expect("plot_pareto", front, Front)
    return tradeoffs.plot_pareto(front, ax=ax)


@documented
def plot_sweep(sweep: Sweep, *, ax: "Axes | None" = None) -> "Axes":
    """Plot the best figure against the first varied number, and that of keeping the first choice.

    Spares are noted where the choice changes. Each combination of the other varied numbers has its own line.

    Parameters
    ----------
    sweep : Sweep
        A result of `Study.sweep`.
    {ax}

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.plot_sweep(sg.load_example("feeder_bridge").sweep({"dependence.theta": [1, 2]})).get_xlabel()
    'dependence.theta'
    """
    _expect("plot_sweep", sweep, Sweep)
    return tradeoffs.plot_sweep(sweep, ax=ax)


@documented
def plot_importance(found: Importance, measure: str = "birnbaum", *, ax: "Axes | None" = None) -> "Axes":
    """Plot the most important components by one measure, as ranked bars, and under them the shocks.

    Parameters
    ----------
    found : Importance
        A result of `importance`.
    measure : str, default "birnbaum"
        One of the measures that it holds.
    {ax}

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.plot_importance(sg.importance(sg.load_example("brake").model, at=500)).get_xlabel()
    'birnbaum'
    """
    _expect("plot_importance", found, Importance)
    return tradeoffs.plot_importance(found, measure, ax=ax)


def _best_of(plan: Plan, spares: Spares, verb: str) -> Spares:
    if spares is not None:
        raise InputError(f"a plan has its own spares and parts. To {verb} others, pass plan.model and those.")
    return plan.best.spares


def _expect(what: str, given: object, expected: type) -> None:
    if not isinstance(given, expected):
        raise InputError(f"{what} needs a structgraph.{expected.__name__} first, not {quote(given)}.")
