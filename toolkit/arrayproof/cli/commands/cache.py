"""`arrayproof cache`."""

from collections.abc import Mapping
from datetime import datetime
from typing import Annotated

import typer

from arrayproof.core.errors import InputError
from arrayproof.core.wording import counted

_SECONDS = {"h": 3600, "d": 86400, "day": 86400, "days": 86400, "w": 604800}
_BYTES = {"b": 1, "kb": 1e3, "mb": 1e6, "gb": 1e9, "tb": 1e12}

cache = typer.Typer(
    rich_markup_mode=None,
    no_args_is_help=True,
    help="""List or prune the cached openEMS runs.

    \b
    Example:
      arrayproof cache list
      arrayproof cache prune --older-than 30d
    """,
)


def _amount(option: str, text: str | None, units: Mapping[str, float], example: str) -> float | None:
    from arrayproof.core.units import parse_scaled

    if text is None:
        return None
    try:
        if (amount := parse_scaled(text, units, example)) >= 0:
            return amount
    except ValueError:
        pass
    raise InputError(f'{option}: found "{text}"; expected a number and a unit, such as {example}.')


def _total(sizes: list[int]) -> str:
    return f"{counted(len(sizes), 'item')}, {sum(sizes) / 1e6:,.2f} MB"


@cache.command("list")
def list_stored() -> None:
    """List the cached runs, the logs of failed runs, and what killed commands left.

    \b
    Example:
      arrayproof cache list
    """
    from arrayproof.cli.console import plain_console, plain_table
    from arrayproof.openems.launch.cache import cache_folder
    from arrayproof.openems.launch.housekeeping import stored

    items, folder = stored(), cache_folder()
    table = plain_table(("Last used", "Kind", "MB", "Where"))
    for item in items:
        when = datetime.fromtimestamp(item.last_used).astimezone().strftime("%Y-%m-%d %H:%M")
        where = item.path.name if item.path.parent == folder else str(item.path)
        table.add_row(when, item.kind, f"{item.size / 1e6:.2f}", where)
    if items:
        plain_console().print(table)
    print(f"{_total([item.size for item in items])}. The cache is {folder}")


@cache.command()
def prune(
    older_than: Annotated[
        str | None, typer.Option(metavar="AGE", help="Remove what was not used for this long: 12h, 30d, 2w.")
    ] = None,
    max_size: Annotated[
        str | None, typer.Option(metavar="SIZE", help="Keep the last used, up to this size: 500MB, 2GB.")
    ] = None,
    everything: Annotated[bool, typer.Option("--all", help="Remove every run and log.")] = False,
) -> None:
    """Remove what killed commands left, and the runs and logs that the options choose.

    Files that arrayproof did not write stay, as do those of a command that is running.

    \b
    Example:
      arrayproof cache prune --older-than 30d --max-size 2GB
    """
    from arrayproof.openems.launch import housekeeping

    age = _amount("--older-than", older_than, _SECONDS, "12h, 30d or 2w")
    size = _amount("--max-size", max_size, _BYTES, "500MB or 2GB")
    removed = housekeeping.prune(older_than_s=age, max_bytes=0 if everything else size)
    print(f"Removed {_total([item.size for item in removed])}.")
    if age is None and size is None and not everything:
        print("Runs and logs were kept. Choose them with --older-than, --max-size or --all.")
