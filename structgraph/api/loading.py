"""Opening a file, or one of the bundled systems, as a `Study`."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import fields
from pathlib import Path
from typing import Any

from .._util.caps import DEFAULT_CAPS, Caps
from .._util.checks import choice, warn
from ..io.disk import PathLike, blamed_on
from ..io.source import Reading, Source
from ..structure.links import items
from .docstrings import documented
from .study import Study


@documented
def load(
    path: PathLike,
    *,
    source: Hashable | None = None,
    sink: Hashable | None = None,
    sources: Iterable[Hashable] | None = None,
    sinks: Iterable[Hashable] | None = None,
    terminals: Iterable[Hashable] | str | None = None,
    directed: bool | None = None,
    top: Hashable | None = None,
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
    param: Mapping[str, str | int] | None = None,
    set: Mapping[str, Any] | None = None,
    method: str = "auto",
    samples: int | None = None,
    seed: int = 0,
    caps: Caps = DEFAULT_CAPS,
) -> Study:
    """Read a system file, a graph file, a fault tree or a signature.

    The keywords from `source` to `set` are the command line's flags of the same names, and override the file.

    Parameters
    ----------
    path : str or path-like
        A system file (TOML), a graph file (CSV, xlsx, GraphML, GML, DOT or JSON), a fault tree (Open-PSA XML or
        Galileo), or a saved signature.
    source, sink : hashable, optional
        The nodes that must stay connected; "s" and "t" by default. They never fail unless they have a type.
    sources, sinks : iterable, optional
        In place of `source` or `sink`: several nodes, of which any one will do.
    terminals : iterable or "all", optional
        In place of `source` and `sink`: these nodes must all stay connected.
    directed : bool, optional
        Whether every link is one-way. By default the file says; a table is two-way.
    top : hashable, optional
        The gate of a fault tree that is the system's failure. By default the file's, or the only one that feeds
        no other.
    components : {"nodes", "links", "both"}, optional
        What fails. By default, what the file gives types to.
    types : str or path-like, optional
        A table with the columns `component` and `type`, or `from`, `to` and `type`. It replaces the file's types.
    type_from : str or int, optional
        The attribute or column that holds the types, or "none".
    names : {"ids", "labels"}, optional
        What nodes go by. By default their labels, if no two are alike.
    format : {"table", "matrix", "graphml", "gml", "dot", "json", "openpsa", "galileo", "toml"}, optional
        By default it is told from the suffix, or else from how the text starts.
    encoding : str, optional
        The text's code page, such as "cp1251".
    delimiter : str, optional
        What parts a table's cells: one character, "tab" or "space".
    sheet : str, optional
        The sheet of a workbook, if several could hold the links.
    header : bool, optional
        Whether a table has a header.
    columns : pair of str or int, optional
        The columns of a link's two ends, by heading or by number from 1.
    param : mapping, optional
        The column or attribute, of the graph file or of `types`, that gives each part its "rate", "mtbf",
        "reliability", "shape", "scale", "replace_cost", "refresh_cost", "stock" or "quantity", as in
        `{"rate": "lambda"}`.
        A type whose parts have different numbers is split.
    {set}
    {method, samples}
    {seed, caps}

    Returns
    -------
    Study
        The system, with whatever the file says of lifetimes, costs and stock.

    Raises
    ------
    InputError
        If the file is wrong, or can be read in two ways. The message names the keyword that settles it.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> import structgraph as sg
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "pair.toml")
    ...     _ = path.write_text('edges = [["s", 1, 2, "t"]]\\ntypes.A.components = [1, 2]')
    ...     sg.load(path).system
    <System: 2 A>
    """
    arguments: dict[str, Any] = {**locals(), "param": None if param == {} else param}
    with blamed_on(path):
        if terminals is not None and not isinstance(terminals, str):
            terminals = items("terminals", terminals, '["a", "b", "c"], or "all"')
        keys = {"source": source, "sink": sink, "terminals": terminals, "directed": directed, "top": top}
        for key, nodes in (("sources", sources), ("sinks", sinks)):
            keys[key] = None if nodes is None else items(key, nodes, '["a", "b"]')
        reading = Reading(**{field.name: arguments[field.name] for field in fields(Reading)})
        file = Source(_or_bundled(Path(path)), reading, caps)
        computing = {"method": method, "samples": samples, "seed": seed}
        return Study(file, {key: value for key, value in keys.items() if value is not None}, computing, set)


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


@documented
def load_example(name: str, *, set: Mapping[str, Any] | None = None) -> Study:
    """Read one of the bundled systems, which `structgraph example` lists.

    Parameters
    ----------
    name : str
        The system's name, such as "feeder_bridge" or "brake".
    {set}

    Returns
    -------
    Study
        The system with its lifetimes, costs and stock.

    Examples
    --------
    >>> import structgraph as sg
    >>> sg.load_example("brake").system.sizes
    (1, 1, 4, 4)
    >>> sg.load_example("brake", set={"maintenance.replace_at": "1 y"}).replace_at
    8760.0
    """
    return load(examples()[choice("the example", name, examples())], set=set)
