"""`importance`: how much each component matters."""

from ..reliability.importance import importance_of, structural_importance
from ..structure.design import Design
from ..structure.spares import Parts, Spares, with_parts
from .docstrings import documented
from .model import Model, checked_time, model_of
from .results import Importance
from .study import Study, description_of, installed
from .system import System, structure_of


@documented
def importance(
    subject: Study | Model | System,
    at: float | str | None = None,
    spares: Design | Spares = None,
    *,
    parts: Parts = None,
) -> Importance:
    """How much each component, and each type, matters to the system.

    Parameters
    ----------
    subject : Study, Model or System
        A system alone has only structural importance. A model adds Barlow and Proschan's, unless a law is
        `Fixed`. A study brings its model, if it has lifetimes, and its design, unless `spares` are given.
    at : float or str, optional
        A time, for a model. It adds Birnbaum's measure, criticality, the two risk worths and Fussell-Vesely.
    {spares, parts}

    Returns
    -------
    Importance
        The measures by component, by type and by shock. A component counts together with its spares.

    Notes
    -----
    A component is *critical* when the system works with it and fails without it. With the system's
    unreliability `Q`, and `Q(1_i)` and `Q(0_i)` its values with component `i` forced to work and to fail::

        birnbaum                  Q(0_i) - Q(1_i), the probability that i is critical
        structural                the same, when every component works with probability 1/2
        criticality               P(i is critical and has failed) / Q
        risk_achievement_worth    Q(0_i) / Q
        risk_reduction_worth      Q / Q(1_i)
        barlow_proschan           P(the failure of i is what ends the system's life)
        fussell_vesely            P(a minimal cut set that contains i has failed) / Q

    Fussell-Vesely is the exact union of those sets. For a system that is too large for it, it is NaN, with a
    warning. Types have none.

    Under a copula, forcing a component leaves the joint law of the others as it is. A shock, and the common
    part of a beta factor, is an event with measures of its own; a component's are those of its own failure.

    References
    ----------
    Birnbaum (1969), *On the importance of different components in a multicomponent system*.

    Examples
    --------
    >>> import structgraph as sg
    >>> model = sg.Model(sg.series_parallel({"A": 2}), {"A": sg.Fixed(0.9)})
    >>> sg.importance(model, at=1).components["A1"]["risk_reduction_worth"]
    inf
    """
    if isinstance(subject, Study):
        bare = at is None and spares is None and parts is None and not description_of(subject).has("lifetime")
        return importance(subject.system if bare else subject.model, at, installed(subject, spares, parts))
    if isinstance(subject, System) and at is None:
        return Importance(**vars(structural_importance(structure_of(subject))))
    time = None if at is None else checked_time(subject, "the time", at)
    return Importance(
        **vars(importance_of(model_of(subject), time, with_parts(spares, parts), over_time=True))
    )
