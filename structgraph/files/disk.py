"""Reading a file's text, and writing a file whole or not at all."""

import codecs
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..checks import suggest
from ..errors import InputError, StructgraphError

PathLike = str | os.PathLike[str]


@contextmanager
def blamed_on(place: object) -> Iterator[None]:
    """Put the name of a file, or of a place in it, before the message of any of our errors."""
    try:
        yield
    except StructgraphError as error:
        if not str(error).startswith(f"{place}: "):
            error.args = (f"{place}: {error}",)
        raise


def read_text(path: Path) -> str:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        beside = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
        raise InputError(f"there is no such file.{suggest(path.name, beside)}") from None
    except (OSError, ValueError) as error:
        raise InputError(f"the file can't be read: {getattr(error, 'strerror', error)}.") from None
    wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return data.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError("the file isn't UTF-8 text. Save it as UTF-8.") from None


def check_writable(path: PathLike) -> Path:
    """Refuse a bad place for an output before the work that fills it."""
    target = Path(path)
    if target.is_dir():
        raise InputError(f"{target} is a folder. Give a file's name.")
    if not target.parent.is_dir():
        raise InputError(f"{target} can't be written: there is no folder {target.parent}. Make it first.")
    return target


def write_whole(path: PathLike, data: bytes) -> None:
    """Write beside the target and then rename, so that a failure leaves what was there."""
    target = check_writable(path)
    try:
        if target.exists() and not target.is_file():  # A pipe or device must not be replaced.
            target.write_bytes(data)
            return
        target = target.resolve()
        draft = target.with_name(f".{secrets.token_hex(6)}.part")
        try:
            draft.write_bytes(data)
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"{path} can't be written: {error.strerror}.") from None
