"""Terminal output in which users' text is never read as markup."""

from collections.abc import Sequence

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

_STYLES = {
    "pass": "bold green",
    "ok": "bold green",
    "fail": "bold red",
    "unresolved": "bold yellow",
    "optional": "yellow",
}
_PIPE_WIDTH = 120


def plain_console(*, stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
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
    return Text(text, style=_STYLES.get(text.lower(), ""))
