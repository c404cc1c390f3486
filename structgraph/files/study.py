"""`Study`: everything that a file says of a system."""

import copy
from collections.abc import Hashable, Iterable, Mapping
from concurrent.futures import Executor
from functools import cached_property
from typing import Any

from ..allocation.costs import Costs
from ..allocation.optimize import pareto, pose
from ..allocation.pricing import ReplaceAt, checked_age
from ..allocation.problem import Problem
from ..allocation.resources import checked_amounts
from ..allocation.results import Front, Plan, Sweep
from ..caps import Caps
from ..checks import flag, listing, number, quote, whole
from ..errors import InputError
from ..reliability.model import Model
from ..signature.table import Signature
from ..structure.system import System
from .disk import PathLike, blamed_on
from .notebook import system_svg
from .opening import open_file
from .saving import save_study
from .schema import KEYS, read_copula, read_law, table
from .source import Source
from .structure import read_system
from .sweeping import sweep


class Study:
    """A system with what is known of its lifetimes, costs and stock. `load` makes one.

    All that the file holds is checked at once; what it lacks is asked for only when needed.

    >>> import structgraph as sg
    >>> study = sg.load_example("feeder_bridge")
    >>> study.system.sizes, study.model.copula, study.stock
    ((3, 3), Gumbel(2), {'A': 9, 'B': 6})
    """

    def __init__(self, source: Source, keys: Mapping[str, Any], computing: Mapping[str, Any]) -> None:
        opened = open_file(source, keys)
        self._document, self._resolved = opened.document, opened.resolved
        self._path, self._computing, self._caps = source.path, computing, source.caps
        self._system, self._positions, self._assumed = opened.system, opened.positions, source.assumed
        self._read(opened.document)

    def _read(self, document: Mapping[str, Any]) -> None:
        """Check and keep all that is beside the structure."""
        self._types = {kind: dict(document.get("types", {}).get(kind, {})) for kind in self._system.types}
        dependence = table("[dependence]", document.get("dependence", {}), KEYS["[dependence]"])
        self._maintenance = table("[maintenance]", document.get("maintenance", {}), KEYS["[maintenance]"])
        for kind, fields in self._types.items():
            table(f"[types.{kind}]", fields, KEYS["a type"])
            with blamed_on(f"type {quote(kind)}"):
                fields["uses"] = checked_amounts("uses", fields.get("uses", {}))
                if "lifetime" in fields:
                    fields["lifetime"] = read_law(fields["lifetime"])
                for key in ("replace_cost", "refresh_cost"):
                    number(key, fields.get(key, 0), least=0)
                fields["stock"] = whole("stock", fields.get("stock", 0))
        self._limits = checked_amounts("[limits]", document.get("limits", {}))
        self._copula = read_copula(dependence)
        self._coupled = flag("couple_spares", dependence.get("couple_spares", False))
        number("failure_cost", self._maintenance.get("failure_cost", 0), least=0)
        checked_age(self.replace_at)

    @property
    def system(self) -> System:
        """The structure."""
        return self._system

    @cached_property
    def model(self) -> Model:
        """The system with its lifetimes and their dependence."""
        lifetimes = self._each("lifetime", '{ law = "exponential", rate = 0.2 }')
        return Model(
            self.system,
            lifetimes,
            self._copula,
            couple_spares=self._coupled,
            caps=self._caps,
            **self._computing,
        )

    @cached_property
    def costs(self) -> Costs:
        """The prices of a renewal."""
        replace, refresh = self._each("replace_cost", "3"), self._each("refresh_cost", "1")
        if "failure_cost" not in self._maintenance:
            raise InputError(f"{self._path}: there is no failure_cost. Add it under [maintenance].")
        return Costs(replace, refresh, self._maintenance["failure_cost"])

    @property
    def stock(self) -> dict[str, int]:
        """The spare units at hand, by type."""
        return self._each("stock", "0")

    @property
    def replace_at(self) -> ReplaceAt:
        """The file's replacement age, "optimal", or None to run to failure."""
        return self._maintenance.get("replace_at")

    @property
    def positions(self) -> dict[Hashable, tuple[float, float]] | None:
        """Where the file wants its nodes drawn, if it says; for `draw`."""
        return dict(self._positions) or None

    @property
    def caps(self) -> Caps:
        """The caps that the file was opened with."""
        return self._caps

    @property
    def assumed(self) -> tuple[str, ...]:
        """Each choice that the files left open, and how it was made. Each was also a warning."""
        return tuple(self._assumed)

    def signature(self, *, executor: Executor | None = None) -> Signature:
        """The system's signature, by the method that the file was opened with.

        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").signature()[3, 0]
        1.0
        """
        return self.system.signature(caps=self._caps, executor=executor, **self._computing)

    def save(self, path: PathLike) -> None:
        """Write a system file that needs no other file.

        >>> import pathlib, tempfile
        >>> import structgraph as sg
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     sg.load_example("brake").save(path := pathlib.Path(folder, "copy.toml"))
        ...     sg.load(path).system.sizes
        (1, 1, 4, 4)
        """
        save_study(self.system, self._document, self.positions, path)

    def optimize(self, **options: Any) -> Plan:
        """`structgraph.optimize` on this file. Its keyword arguments override the file.

        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").optimize(replace_at=2).best.spares
        {'A': 0, 'B': 0}
        """
        return self._problem(options).answer()

    def pareto(self, *, at: float, resource: str | None = None, **options: Any) -> Front:
        """`structgraph.pareto` on this file. Its keyword arguments override the file.

        >>> import structgraph as sg
        >>> len(sg.load_example("feeder_bridge").pareto(at=2, stock={"A": 9}).points)
        3
        """
        return pareto(
            self.model, **self._arguments(options, costly=resource is None), at=at, resource=resource
        )

    def sweep(
        self, vary: Mapping[Any, Iterable[Any]], *, executor: Executor | None = None, **options: Any
    ) -> Sweep:
        """`optimize` for every combination of the values that `vary` gives for numbers of the file.

        A key is a dotted path, such as "types.A.lifetime.rate". A tuple of keys takes tuples of values, which
        then change together. Rows with different lifetimes or dependence are shared out to the `executor`.

        >>> import structgraph as sg
        >>> sweep = sg.load_example("feeder_bridge").sweep({"dependence.theta": [1, 3]}, accounting="paper")
        >>> [row.best.spares["A"] for row in sweep.rows]
        [3, 2]
        """
        return sweep(self, vary, executor, options)

    def _arguments(self, options: Mapping[str, Any], *, costly: bool) -> dict[str, Any]:
        """The file's arguments for a search, under `options`. Costs that aren't needed are used if they are there."""
        if costly:
            self.model._timeline.check_ages()
        priced = (
            self._has("replace_cost") and self._has("refresh_cost") and "failure_cost" in self._maintenance
        )
        costs = self.costs if (costly or priced) and "costs" not in options else None
        uses = self._each("uses", "{}")
        return {
            "costs": costs,
            "stock": self.stock,
            "replace_at": self.replace_at,
            "uses": uses,
            "limits": self._limits,
            **options,
        }

    def _problem(self, options: Mapping[str, Any]) -> Problem:
        return pose(
            self.model, **self._arguments(options, costly=options.get("maximize_reliability") is None)
        )

    def _variant(self, document: Mapping[str, Any], system: System | None) -> "Study":
        """This study with another document, and with a system for it if one is at hand."""
        twin = copy.copy(self)
        for cached in ("model", "costs"):
            vars(twin).pop(cached, None)
        twin._system = system or read_system(document, self._caps)
        twin._read(document)
        return twin

    def _has(self, key: str) -> bool:
        return all(key in fields for fields in self._types.values())

    def _each(self, key: str, example: str) -> dict[str, Any]:
        if missing := [kind for kind, fields in self._types.items() if key not in fields]:
            where = "" if self._document else " of a system file, which `structgraph save` writes"
            raise InputError(
                f"{self._path}: there is no {key} for type {listing(missing)}. "
                f"Add {key} = {example}, say, under [types.{missing[0]}]{where}."
            )
        return {kind: fields[key] for kind, fields in self._types.items()}

    def _repr_svg_(self) -> str | None:
        return system_svg(self.system, self.positions)

    def __repr__(self) -> str:
        return f"<Study of {self.system} from {self._path}>"
