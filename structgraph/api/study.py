"""`Study`: everything that a file says of a system."""

import copy
from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor
from functools import cached_property
from typing import Any

from .._util.caps import Caps
from ..allocation.costs import Costs
from ..allocation.pricing import ReplaceAt
from ..drawing.marks import Marks, marks_of
from ..io.description import Description
from ..io.design import design_table
from ..io.disk import PathLike
from ..io.opening import open_file
from ..io.saving import save_study
from ..io.source import Source
from ..io.variations import Values, changed
from ..presentation.notebook import system_svg
from ..structure.design import Design
from ..structure.spares import Parts, Spares, overridden, with_parts
from .docstrings import documented
from .from_file import FROM_FILE, completed, model_from
from .model import Model
from .optimize import best_front, best_plan, front_options, options_among
from .results import Front, Plan, Sweep
from .signature import Signature
from .sweep import sweep
from .system import System, as_system, structure_of


@documented
class Study:
    """A system with what a file says of its lifetimes, costs and stock.

    Get one from `load` or `load_example`; the constructor is internal. All that the file holds is checked at
    once; what it lacks is asked for only when needed. If the file has a `time_unit`, a time may carry a unit, as in
    "5 y", wherever the study or its model takes one.

    Examples
    --------
    >>> import structgraph as sg
    >>> study = sg.load_example("feeder_bridge")
    >>> study.system.sizes, study.model.copula, study.stock
    ((3, 3), Gumbel(2), {'A': 9, 'B': 6})
    """

    def __init__(
        self, source: Source, keys: Mapping[str, Any], computing: Mapping[str, Any], settings: object = None
    ) -> None:
        self._file = opened = open_file(source, keys, settings)
        self._source, self._computing = source, {**computing, "caps": source.caps}
        self._system = as_system(opened.structure)
        self._description = Description(opened.resolved, opened.structure, source.path, bool(opened.document))

    @property
    def system(self) -> System:
        """The structure."""
        return self._system

    @cached_property
    def model(self) -> Model:
        """The system with its lifetimes, standby, dependence and groups."""
        return model_from(self._description, self.system, self._computing)

    @cached_property
    def costs(self) -> Costs:
        """The prices of a renewal."""
        return self._description.costs

    @property
    def stock(self) -> dict[str, int]:
        """The most spares to install, by type."""
        return dict(self._description.stock)

    @property
    def replace_at(self) -> ReplaceAt:
        """The file's replacement age, "optimal", or None to run to failure."""
        return self._description.replace_at

    @property
    def design(self) -> Design:
        """What the file says is installed. Without [design], no spares and each type's first option."""
        return copy.deepcopy(self._description.design or Design())

    @property
    def positions(self) -> dict[Hashable, tuple[float, float]] | None:
        """Where the file wants its nodes drawn, if it says; for `draw`."""
        return dict(self._file.positions) or None

    @property
    def caps(self) -> Caps:
        """The caps that the file was opened with."""
        return self._source.caps

    @property
    def assumed(self) -> tuple[str, ...]:
        """Each choice that the files left open, and how it was made. Each was also a warning."""
        return tuple(self._source.assumed)

    def signature(self, *, executor: Executor | None = None) -> Signature:
        """The system's signature, by the method that the file was opened with.

        Parameters
        ----------
        executor : concurrent.futures.Executor, optional
            Shares out the work of the method "sample". It doesn't change the result.

        Returns
        -------
        Signature
            The survival signature.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").signature()[3, 0]
        1.0
        """
        return self.system.signature(executor=executor, **self._computing)

    def save(self, path: PathLike, *, design: Design | Spares = FROM_FILE) -> None:
        """Write a system file that needs no other file.

        Parameters
        ----------
        path : str or path-like
            The TOML file to write, which `load` reads.
        design : Design or mapping, optional
            What to save as installed, such as a plan's `best.design`; None for nothing. By default the file's.
            A design has no replacement age: to save another one, `load` the file with `set`.

        Examples
        --------
        >>> import pathlib, tempfile
        >>> import structgraph as sg
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sg.load_example("brake").save(path := pathlib.Path(folder, "copy.toml"))
        ...     sg.load(path).system.sizes
        (1, 1, 4, 4)
        """
        save_changed(self, path, design, {})

    def optimize(
        self,
        *,
        costs: Costs | None = FROM_FILE,
        stock: Mapping[str, int] | None = FROM_FILE,
        replace_at: ReplaceAt | str = FROM_FILE,
        accounting: str = "exact",
        uses: Mapping[str, Mapping[str, Any]] | None = FROM_FILE,
        limits: Mapping[str, float] | None = FROM_FILE,
        minimize: str | None = None,
        min_reliability: float | None = None,
        at: float | str | None = None,
        maximize_reliability: float | str | None = None,
        baseline: Design | Spares = FROM_FILE,
        per_component: bool = False,
        mix: bool = False,
        max_spares: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
        uncertainty: int | None = None,
        executor: Executor | None = None,
    ) -> Plan:
        """The best spares and replacement age for this file: `structgraph.optimize`, with its model.

        Parameters
        ----------
        costs, stock, replace_at, uses, limits, baseline : optional
            As for that function. By default they are the file's, whose design is the baseline.
        {accounting, minimize}
        {min_reliability, at}
        {maximize_reliability, per_component}
        {mix, max_spares}
        {time_limit, gap}
        {uncertainty, executor}

        Returns
        -------
        Plan
            The best candidate, the runners-up, and whether the optimum is proven or else how near it is.

        Examples
        --------
        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").optimize(replace_at=2).best.spares
        {'A': 0, 'B': 0}
        """
        options = completed(options_among(locals()), self._description, self.model)
        return best_plan(self.model, options, uncertainty, executor)

    def pareto(
        self,
        *,
        at: float | str,
        resource: str | None = None,
        costs: Costs | None = FROM_FILE,
        stock: Mapping[str, int] | None = FROM_FILE,
        replace_at: ReplaceAt | str = FROM_FILE,
        accounting: str = "exact",
        uses: Mapping[str, Mapping[str, Any]] | None = FROM_FILE,
        limits: Mapping[str, float] | None = FROM_FILE,
        baseline: Design | Spares = FROM_FILE,
        per_component: bool = False,
        mix: bool = False,
        max_spares: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
        executor: Executor | None = None,
    ) -> Front:
        """The front of cost against reliability for this file: `structgraph.pareto`, with its model.

        Parameters
        ----------
        at : float or str
            The mission time.
        {resource}
        costs, stock, replace_at, uses, limits, baseline : optional
            As for that function. By default they are the file's, whose design is the baseline.
        {accounting, per_component}
        {mix, max_spares}
        {time_limit, gap, executor}

        Returns
        -------
        Front
            The Pareto front, from the cheapest allocation to the most reliable.

        Examples
        --------
        >>> import structgraph as sg
        >>> len(sg.load_example("feeder_bridge").pareto(at=2, stock={"A": 9}).points)
        3
        """
        options = completed(front_options(locals()), self._description, self.model)
        return best_front(self.model, options, resource, executor)

    def sweep(
        self,
        vary: Mapping[Any, Iterable[Any]],
        *,
        executor: Executor | None = None,
        costs: Costs | None = FROM_FILE,
        stock: Mapping[str, int] | None = FROM_FILE,
        replace_at: ReplaceAt | str = FROM_FILE,
        accounting: str = "exact",
        uses: Mapping[str, Mapping[str, Any]] | None = FROM_FILE,
        limits: Mapping[str, float] | None = FROM_FILE,
        minimize: str | None = None,
        min_reliability: float | None = None,
        at: float | str | None = None,
        maximize_reliability: float | str | None = None,
        baseline: Design | Spares = FROM_FILE,
        per_component: bool = False,
        mix: bool = False,
        max_spares: int | None = None,
        time_limit: float | None = None,
        gap: float | None = None,
    ) -> Sweep:
        """A sensitivity analysis: optimise again for every combination of values for some numbers of the file.

        Parameters
        ----------
        vary : mapping
            The values to try for each key. A key is a dotted path, such as "types.A.lifetime.rate". A tuple
            of keys takes tuples of values, which then change together.
        executor : concurrent.futures.Executor, optional
            Shares out the rows that differ in lifetimes, standby, dependence or groups. It doesn't change the result.
        costs, stock, replace_at, uses, limits, baseline : optional
            As for `structgraph.optimize`. By default they are the file's; one that is given can't also be varied.
        {accounting, minimize}
        {min_reliability, at}
        {maximize_reliability, per_component}
        {mix, max_spares}
        {time_limit, gap}

        Returns
        -------
        Sweep
            A row for each combination, with its best choice and the loss from keeping the first row's.

        Examples
        --------
        >>> import structgraph as sg
        >>> sweep = sg.load_example("feeder_bridge").sweep({"dependence.theta": [1, 3]}, accounting="paper")
        >>> [row.best.spares["A"] for row in sweep.rows]
        [3, 2]
        """
        return sweep(self._file, self._source, self._computing, vary, options_among(locals()), executor)

    def _repr_svg_(self) -> str | None:
        return system_svg(self._file.structure, self.positions, study_marks(self))

    def __repr__(self) -> str:
        return f"<Study of {self.system} from {self._source.path}>"


def description_of(study: Study) -> Description:
    """What the study's file says beside the structure."""
    return study._description


def save_changed(study: Study, path: PathLike, design: Design | Spares, values: Values) -> None:
    """Save it with this design, and with these values at their dotted paths."""
    structure, document = study._file.structure, changed(study._file.resolved, values)
    if design is not FROM_FILE:
        document["design"] = design_table(structure, study._description.options, design)
    save_study(structure, document, study.positions, path)


def installed(study: Study, spares: Design | Spares, parts: Parts) -> Spares:
    """What a function evaluates for a study: the `spares` that it was given, or else the file's design."""
    design = study._description.design
    if spares is not None or design is None:
        return with_parts(spares, parts)
    return overridden(study._file.structure, design, with_parts(None, parts))


def study_marks(study: Study) -> Marks:
    """The file's standby and groups, for its diagram. The file need have no lifetimes."""
    description = description_of(study)
    return marks_of(
        structure_of(study.system),
        description.standby,
        description.groups,
        description.options,
        description.units,
    )
