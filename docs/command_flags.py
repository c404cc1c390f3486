"""The directive `commands`, which lists each command and its flags from the program's own parser."""

import argparse
from collections.abc import Iterable

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from structgraph.cli import _parser

Flag = tuple[str, str]
"""How a flag is written, and its help."""


def _usage(action: argparse.Action) -> str:
    if action.nargs == 0:
        return ", ".join(action.option_strings)
    value = action.metavar or "|".join(action.choices or [action.dest.upper()])
    return f"{', '.join(action.option_strings)} {value}{' ...' if action.nargs == '+' else ''}".strip()


def _flags(command: argparse.ArgumentParser) -> list[Flag]:
    # argparse has no public way to list a parser's arguments.
    return [
        (_usage(action), action.help % vars(action))
        for action in command._actions
        if action.dest != "help" and action.help != argparse.SUPPRESS
    ]


def _table(flags: Iterable[Flag]) -> nodes.table:
    body = nodes.tbody()
    for usage, meaning in flags:
        cells = (nodes.literal(text=usage), nodes.Text(meaning))
        body += nodes.row("", *(nodes.entry("", nodes.paragraph("", "", cell)) for cell in cells))
    columns = (nodes.colspec(colwidth=1), nodes.colspec(colwidth=2))
    return nodes.table("", nodes.tgroup("", *columns, body, cols=2), align="left")


class Commands(SphinxDirective):
    """A section for each command. The flags that come with every FILE are listed once, at the end."""

    def run(self) -> list[nodes.Node]:
        (commands,) = (action.choices for action in _parser()._actions if isinstance(action.choices, dict))
        flags = {name: _flags(command) for name, command in commands.items()}
        with_file = [listed for listed in flags.values() if "FILE" in dict(listed)]
        shared = [flag for flag in with_file[0] if all(flag in listed for listed in with_file)]
        sections = []
        for name, command in commands.items():
            purpose, example = command.description, command.epilog.removeprefix("example:").strip()
            section = self._section(name)
            section += nodes.paragraph(text=f"{purpose[0].upper()}{purpose[1:].rstrip('.')}.")
            section += nodes.literal_block(text=example)
            section += _table(
                flag for flag in flags[name] if flag not in shared or flags[name] not in with_file
            )
            sections.append(section)
        sections.append(self._section("Every command that takes FILE", _table(shared)))
        return sections

    def _section(self, title: str, *content: nodes.Node) -> nodes.section:
        section = nodes.section("", nodes.title(text=title), *content, names=[title.lower()])
        self.state.document.note_implicit_target(section)
        return section


def setup(app: Sphinx) -> None:
    app.add_directive("commands", Commands)
