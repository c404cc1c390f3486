"""Reading a file's bytes, and writing a file whole or not at all, and never over an input."""

import itertools
import os
import secrets
import shutil
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from .._util.checks import quote, suggest, warn
from .._util.errors import InputError, StructgraphError, TooLargeError
from .._util.phrases import joined

PathLike = str | os.PathLike[str]


@dataclass
class _Ledger:
    """The files that were met so far, by their real paths. All reading and writing passes through this module."""

    inputs: set[str] = field(default_factory=set)
    outputs: dict[str, tuple[int, ...]] = field(default_factory=dict)
    """Each with its `_stamp` when it was written."""

    def protects(self, path: str, status: os.stat_result) -> bool:
        # A program may save, load and save again: until someone edits that file, it holds nothing of theirs.
        if self.outputs.get(path) == _stamp(status):
            return False
        for known in tuple(self.inputs):
            # One file can have several real paths, by hard links or where the case of letters doesn't count.
            with suppress(OSError):
                if os.path.samestat(os.stat(known), status):
                    return True
        return False


_OF_THE_PROCESS = _Ledger()
_ledger = ContextVar("ledger", default=_OF_THE_PROCESS)


def _stamp(status: os.stat_result) -> tuple[int, ...]:
    return status.st_ino, status.st_size, status.st_mtime_ns


@contextmanager
def own_inputs() -> Iterator[None]:
    """For one command: its inputs are just the files that are read within this context."""
    token = _ledger.set(_Ledger())
    try:
        yield
    finally:
        _ledger.reset(token)


def note_input(path: Path) -> Path:
    """From now on, no output may replace this file."""
    with suppress(OSError, ValueError):  # Reading it will say what is wrong.
        _ledger.get().inputs.add(os.path.realpath(path))
    return path


@contextmanager
def blamed_on(place: object) -> Iterator[None]:
    """Put the name of a file, or of a place in it, before the message of any of our errors."""
    try:
        yield
    except StructgraphError as error:
        if not str(error).startswith(f"{place}: "):
            error.args = (f"{place}: {error}",)
        raise
    except RecursionError:
        raise TooLargeError(f"{place}: this is nested too deeply to be read. Flatten it.") from None


def read_bytes(path: Path, most: int) -> bytes:
    """The first `most` bytes of a file."""
    try:
        with note_input(path).open("rb") as stream:
            # In pieces, since one large read would first set aside all the room that it might need.
            data = bytearray()
            while piece := stream.read(min(most - len(data), 2**20)):
                data += piece
            return bytes(data)
    except FileNotFoundError:
        beside = []
        with suppress(OSError):
            beside = os.listdir(path.parent)
        raise InputError(f"there is no such file.{suggest(path.name, beside)}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"the file can't be read: {getattr(error, 'strerror', error)}.") from None


@contextmanager
def _writing(path: PathLike) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError) as error:
        raise InputError(f"{path} can't be written: {getattr(error, 'strerror', None) or error}.") from None


def check_writable(path: PathLike) -> Path:
    """Refuse a bad place for an output before the work that fills it."""
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"an output needs a file's name, not {quote(path)}.")
    target = Path(path)
    with _writing(path):
        try:
            status = target.stat()
        except (FileNotFoundError, NotADirectoryError):
            if not target.parent.is_dir():
                raise InputError(
                    f"{target} can't be written: there is no folder {target.parent}. Make it first."
                ) from None
            return target
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{target} is a folder. Give a file's name.")
        if stat.S_ISREG(status.st_mode) and _ledger.get().protects(os.path.realpath(target), status):
            raise InputError(f"{target} is an input, which this would overwrite. Choose another name.")
        # Renaming takes no notice of a file's permissions, and for root neither does os.access.
        if not (status.st_mode & stat.S_IWUSR and os.access(target, os.W_OK)):
            raise InputError(f"{target} is write-protected. Choose another name, or make it writable.")
    return target


def keep_if_input(path: PathLike) -> None:
    """Let a program save a system over the file that it loaded, by keeping a copy. A command is still refused."""
    ledger = _ledger.get()
    if ledger is not _OF_THE_PROCESS or not isinstance(path, str | os.PathLike) or not os.path.isfile(path):
        return
    real, status = os.path.realpath(path), os.stat(path)
    if (
        Path(path).suffix.lower() == ".toml"
        and status.st_mode & stat.S_IWUSR
        and ledger.protects(real, status)
    ):
        names = (Path(f"{path}.bak{number or ''}") for number in itertools.count())
        copy = next(name for name in names if not os.path.lexists(name))
        with _writing(copy):
            shutil.copy2(path, copy)
        ledger.outputs[real] = _stamp(status)
        warn(f"{path} is an input, and saving drops its comments. It is kept as {copy}.")


def check_suffix(path: PathLike, *suffixes: str) -> str:
    """The suffix of an output's name, which must be one of these. That also keeps a slip from overwriting an input."""
    suffix = check_writable(path).suffix.lower()
    if suffix not in suffixes:
        raise InputError(f"{path}: this file's name must end in {joined(suffixes, 'or')}.")
    return suffix


def write_whole(path: PathLike, data: bytes) -> None:
    """Write beside the target and then rename, so that a failure leaves what was there."""
    target = check_writable(path)
    with _writing(path):
        if target.exists() and not target.is_file():  # A pipe or device must not be replaced.
            target.write_bytes(data)
            return
        target = Path(os.path.realpath(target))
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
        _ledger.get().outputs[str(target)] = _stamp(target.stat())
