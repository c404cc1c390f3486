"""`Study`: everything that a file says of a system."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from ..allocation.costs import Costs
from ..allocation.optimize import optimize
from ..allocation.pricing import ReplaceAt, checked_age
from ..allocation.results import Plan
from ..caps import DEFAULT_CAPS, Caps
from ..checks import choice, flag, listing, number, quote, warn, whole
from ..errors import InputError
from ..reliability.model import Model
from ..signature.table import Signature
from ..structure.links import items
from ..structure.system import System
from .disk import PathLike, blamed_on
from .notebook import system_svg
from .opening import open_file
from .saving import save_study
from .schema import KEYS, read_copula, read_law, table
from .source import Reading, Source


class Study:
    """A system with what is known of its lifetimes, costs and stock. `load` makes one.

    All that the file holds is checked at once; what it lacks is asked for only when needed.

    >>> study = load_example("feeder_bridge")
    >>> study.system.sizes, study.model.copula, study.stock
    ((3, 3), Gumbel(2), {'A': 9, 'B': 6})
    """

    def __init__(self, source: Source, keys: Mapping[str, Any], computing: Mapping[str, Any]) -> None:
        opened = open_file(source, keys)
        document = self._document = opened.document
        self._path, self._computing, self._caps = source.path, computing, source.caps
        self._system, self._positions, self._assumed = opened.system, opened.positions, source.assumed
        self._types = {kind: dict(document.get("types", {}).get(kind, {})) for kind in self._system.types}
        dependence = table("[dependence]", document.get("dependence", {}), KEYS["[dependence]"])
        self._maintenance = table("[maintenance]", document.get("maintenance", {}), KEYS["[maintenance]"])
        for kind, fields in self._types.items():
            with blamed_on(f"type {quote(kind)}"):
                if "lifetime" in fields:
                    fields["lifetime"] = read_law(fields["lifetime"])
                for key in ("replace_cost", "refresh_cost"):
                    number(key, fields.get(key, 0), least=0)
                fields["stock"] = whole("stock", fields.get("stock", 0))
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

    def signature(self) -> Signature:
        """The system's signature, by the method that the file was opened with.

        >>> load_example("feeder_bridge").signature()[3, 0]
        1.0
        """
        return self.system.signature(caps=self._caps, **self._computing)

    def save(self, path: PathLike) -> None:
        """Write a system file that needs no other file.

        >>> import pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     load_example("brake").save(path := pathlib.Path(folder, "copy.toml"))
        ...     load(path).system.sizes
        (1, 1, 4, 4)
        """
        save_study(self.system, self._document, self.positions, path)

    def optimize(self, **options: Any) -> Plan:
        """`structgraph.optimize` on this file. Its keyword arguments override the file.

        >>> load_example("feeder_bridge").optimize(replace_at=2).best.spares
        {'A': 0, 'B': 0}
        """
        stored: dict[str, Any] = {"stock": self.stock, "replace_at": self.replace_at}
        return optimize(self.model, options.pop("costs", None) or self.costs, **stored | options)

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


def load(
    path: PathLike,
    *,
    source: Hashable | None = None,
    sink: Hashable | None = None,
    terminals: Iterable[Hashable] | str | None = None,
    directed: bool | None = None,
    components: str | None = None,
    types: PathLike | None = None,
    type_from: str | int | None = None,
    names: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    sheet: str | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    method: str = "auto",
    samples: int | None = None,
    seed: int = 0,
    caps: Caps = DEFAULT_CAPS,
) -> Study:
    """Read a system file, a graph file or a signature.

    `method`, `samples`, `seed` and `caps` are as for `Model`. The other keywords are the command line's
    flags of the same names, and override the file.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "pair.toml")
    ...     _ = path.write_text('edges = [["s", 1, 2, "t"]]\\ntypes.A.components = [1, 2]')
    ...     load(path).system
    <System: 2 A>
    """
    with blamed_on(path):
        if terminals is not None and (source is not None or sink is not None):
            raise InputError("terminals takes the place of source and sink. Give one or the other.")
        if terminals is not None and not isinstance(terminals, str):
            terminals = items("terminals", terminals, '["a", "b", "c"], or "all"')
        keys = {"source": source, "sink": sink, "terminals": terminals, "directed": directed}
        reading = Reading(
            components=components,
            types=types,
            type_from=type_from,
            names=names,
            format=format,
            encoding=encoding,
            delimiter=delimiter,
            sheet=sheet,
            header=header,
            columns=columns,
        )
        file = Source(_or_bundled(Path(path)), reading, caps)
        computing = {"method": method, "samples": samples, "seed": seed}
        return Study(file, {key: value for key, value in keys.items() if value is not None}, computing)


def _or_bundled(path: Path) -> Path:
    """The manual's commands name systems/NAME.toml, and must also run where there is no checkout."""
    if path.parent == Path("systems") and not path.parent.exists():
        for bundled in examples().values():
            if bundled.name == path.name:
                warn(
                    f"there is no folder systems here, so this is the {path.name} that comes with structgraph."
                )
                return bundled
    return path


def examples() -> dict[str, Path]:
    """The bundled system files, by name."""
    package = Path(__file__).parents[1]
    # A wheel has them inside the package; a checkout, beside it.
    folder = next(
        (f for f in (package / "systems", package.parent / "systems") if any(f.glob("*.toml"))), package
    )
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def load_example(name: str) -> Study:
    """Read one of the bundled systems, which `structgraph example` lists.

    >>> load_example("brake").system.sizes
    (1, 1, 4, 4)
    """
    return load(examples()[choice("the example", name, examples())])
