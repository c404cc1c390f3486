"""`Source`: a file that is being read, with the user's instructions and the caps."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

from .._util.caps import Caps, check_cap
from .._util.checks import choice, flag, quote, warn
from .._util.errors import InputError
from .._util.keys import PARAM_KEYS
from .decoding import decode, squeezed
from .disk import PathLike, read_bytes

LAW_OF = {name: key.law for name, key in PARAM_KEYS.items() if key.law}
"""The parameters that a column can give, with the law that each implies."""


@dataclass(frozen=True, kw_only=True)
class Reading:
    """How to read a graph file. Each field is a flag, a keyword of `load` and a key of [reading]."""

    components: str | None = None
    types: PathLike | None = None
    type_from: str | int | None = None
    names: str | None = None
    format: str | None = None
    encoding: str | None = None
    delimiter: str | None = None
    sheet: str | None = None
    header: bool | None = None
    columns: Sequence[str | int] | None = None
    param: Mapping[str, str | int] | None = None

    def __post_init__(self) -> None:
        for key, options in (("components", ("nodes", "links", "both")), ("names", ("ids", "labels"))):
            if getattr(self, key) is not None:
                choice(key, getattr(self, key), options)
        for key in ("types", "type_from", "format", "encoding", "delimiter", "sheet"):
            value = getattr(self, key)
            other = (
                hasattr(value, "__fspath__") if key == "types" else key == "type_from" and type(value) is int
            )
            if not (value is None or isinstance(value, str) or other):
                raise InputError(f"{key} must be text, not {quote(value)}.")
        if self.header is not None:
            flag("header", self.header)
        if self.columns is not None and not (
            isinstance(self.columns, list | tuple) and len(self.columns) == 2
        ):
            raise InputError(
                f"columns must be the headings or numbers of a link's two ends, not {quote(self.columns)}."
            )
        if self.param is not None:
            _check_param(self.param)


def _check_param(param: object) -> None:
    if not isinstance(param, Mapping):
        raise InputError(
            f'param must give a column for each key, as in {{ rate = "lambda" }}, not {quote(param)}.'
        )
    for key, column in param.items():
        choice("a key of param", key, PARAM_KEYS)
        if type(column) not in (str, int) or not squeezed(str(column)):
            raise InputError(f"param needs a heading or an attribute's name for {key}, not {quote(column)}.")


@dataclass(frozen=True)
class Source:
    path: Path
    reading: Reading
    caps: Caps
    assumed: list[str] = field(default_factory=list)
    main: bool = True
    """Whether the instructions are meant for this file, and not for one that it comes with."""

    @cached_property
    def data(self) -> bytes:
        data = read_bytes(self.path, self.caps.file_size + 1)
        check_cap("the file has more bytes", len(data), self.caps, "file_size")
        return data

    @cached_property
    def text(self) -> str:
        return decode(self.data, self.reading.encoding, self.assume, insist=self.main)

    def assume(self, message: str) -> None:
        """Tell the user of a choice that the file left open."""
        self.assumed.append(f"{self.path.name}: {message}")
        warn(self.assumed[-1])

    def aside(self, path: PathLike) -> "Source":
        """Another file, which shares only this one's encoding."""
        return replace(self, path=Path(path), reading=Reading(encoding=self.reading.encoding), main=False)
