"""Terminal output in which users' text is never read as markup or as a control code."""

import sys
from collections.abc import Iterable, Sequence
from typing import Any

from rich import box
from rich.console import Console, ConsoleOptions, RenderableType
from rich.segment import Segment
from rich.table import Table
from rich.text import Text

from arrayproof.core.printable import printable

_STYLES = {
    "pass": "bold green",
    "ok": "bold green",
    "fail": "bold red",
    "unresolved": "bold yellow",
    "optional": "yellow",
}
_PIPE_WIDTH = 120


class _PrintableConsole(Console):
    def render_str(self, text: str, **options: Any) -> Text:
        # Before a table measures its columns.
        return super().render_str(printable(text), **options)

    def render(self, renderable: RenderableType, options: ConsoleOptions | None = None) -> Iterable[Segment]:
        for segment in super().render(renderable, options):
            yield segment if segment.control else segment._replace(text=printable(segment.text))


def plain_console(*, stderr: bool = False) -> Console:
    """With no markup, and a fixed width where the output is no terminal."""
    stream = getattr(sys.stderr if stderr else sys.stdout, "unfiltered", None)
    console = _PrintableConsole(file=stream, stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = _PIPE_WIDTH
    return console


def plain_table(header: Sequence[str], *, numeric: bool = False) -> Table:
    """With `numeric`, every column but the first is aligned right."""
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, name in enumerate(header):
        table.add_column(name, justify="right" if numeric and index else "left", overflow="fold")
    return table


def styled(text: str) -> Text:
    """`text`, in color if it is a verdict."""
    return Text(printable(text), style=_STYLES.get(text.lower(), ""))
