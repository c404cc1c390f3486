"""An XML model that is split over files, put together. Nothing outside the model's folder is opened."""

import os
import re
from pathlib import Path
from xml.etree.ElementTree import Element, ParseError, fromstring

from ..._util.caps import check_cap
from ..._util.checks import quote
from ..._util.errors import InputError
from ..disk import blamed_on
from ..source import Source
from ..syntax import ENTITY, check_depth, parse_xml

ROOTS = ("opsa-mef", "open-psa")
"""The standard's, and XFTA's."""
_PATH = re.compile(r"""xpointer\(((?:/(?:\*|[A-Za-z][\w-]*)(?:\[@\w+=(?:'[^']*'|"[^"]*")\])?){1,40})\)""")
_WHOLE = re.compile(r"(?:xpointer\(/[\w*-]+/\*\))?")
_DECLARATION = re.compile(r"\A\s*<\?xml[^>]*>")


def whole_model(source: Source) -> Element:
    """The file's root, with what it includes in place of each <include> and each entity that names a file."""
    root = _parsed(source.text, source)
    _Includes(source).expand(root, source.path, depth=1)
    return root


def _parsed(text: str, source: Source) -> Element:
    # Without entities and prefixes, the parser needs no calls back into Python, and is five times as fast.
    if "<!DOCTYPE" not in text and "xmlns" not in text:
        try:
            return fromstring(text.lstrip())
        except (ParseError, ValueError):
            pass  # The other parser says what is wrong.
    return parse_xml(text, source.caps, file_entities=True)


def _pointed_at(holder: Element, pointer: str) -> list[Element]:
    if not (path := _PATH.fullmatch(pointer)):
        raise InputError(
            f"{quote(pointer)} isn't read. Write a path from the root, such as xpointer(/opsa-mef/*) or "
            "xpointer(/opsa-mef/define-fault-tree[@name='Pumps'])."
        )
    if not (elements := holder.findall(f".{path[1]}")):
        raise InputError(f"{quote(pointer)} points at nothing in it. Mend the path.")
    return elements


class _Includes:
    def __init__(self, source: Source) -> None:
        self.source, self.size = source, len(source.data)
        self.folder = Path(os.path.realpath(source.path.parent))
        self.models = {Path(os.path.realpath(source.path))}
        """The whole models that are in already. Two files may well include the same data."""
        self.fragments: set[tuple[Path, str]] = set()
        """The other files that are in, each with its xpointer."""

    def expand(self, root: Element, path: Path, depth: int) -> None:
        """Replace the includes under `root`, which is at this depth and comes from this file."""
        has_any = any(next(root.iter(tag), None) is not None for tag in ("include", ENTITY))
        level = [root]
        while level:
            check_depth(depth := depth + 1, self.source.caps)
            below = [child for parent in level for child in parent if len(child) and child.tag != "include"]
            for parent in level if has_any else ():
                parent[:] = [part for child in parent for part in self._content(child, path, depth)]
            level = below

    def _content(self, element: Element, within: Path, depth: int) -> list[Element]:
        if element.tag not in ("include", ENTITY):
            return [element]
        name = element.get("file") or element.get("href") or ""
        with blamed_on(f"the included file {quote(name)}"):
            path, pointer = self._inside(name, within), element.get("xpointer", "").strip()
            if element.get("parse", "xml").strip() != "xml":
                raise InputError("it is included as text. Remove the attribute parse.")
            is_whole = _WHOLE.fullmatch(pointer)
            if is_whole and path in self.models:
                return []
            if (path, pointer) in self.fragments:
                raise InputError("it is included twice, or in itself. Include it once.")
            holder, models = self._read(path), self.models
            is_model = len(holder) == 1 and holder[0].tag in ROOTS
            if not is_whole:
                self.models = set(models)  # What this file includes may be left behind.
            if is_model and is_whole:
                models.add(path)
            else:
                self.fragments.add((path, pointer))
            self.expand(holder[0] if is_model else holder, path, depth)
            self.models = models
            elements = _pointed_at(holder, pointer) if pointer else list(holder)
            return [part for child in elements for part in (child if child.tag in ROOTS else [child])]

    def _read(self, path: Path) -> Element:
        """An element around the file's root, or around its definitions if it has no root."""
        file = self.source.aside(path)
        self.size += len(file.data)
        check_cap("the model's files have more bytes", self.size, file.caps, "file_size")
        if not any(f"<{tag}" in file.text for tag in (*ROOTS, "!DOCTYPE")):
            return _parsed(f"<opsa-mef>{_DECLARATION.sub('', file.text)}</opsa-mef>", file)
        holder = Element("opsa-mef")
        holder.append(_parsed(file.text, file))
        return holder

    def _inside(self, name: str, within: Path) -> Path:
        relative = name.strip().replace("\\", "/")
        # An absolute path isn't even looked up, since on Windows it may name another machine.
        if relative and not re.match(r"/|\w+:", relative):
            path = Path(os.path.realpath(within.parent / relative))
            if path.is_relative_to(self.folder):
                if os.path.exists(path) and not os.path.isfile(path):
                    raise InputError("it is no ordinary file.")
                return path
        raise InputError(
            "only files within the model's folder are opened, by a relative path. Copy it there, and name it so."
        )
