"""`arrayproof gui`."""

from importlib.util import find_spec
from typing import Annotated

import typer

from arrayproof.core.errors import InputError


def gui(
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port on 127.0.0.1; 0 is any free one.")
    ] = 0,
    browser: Annotated[bool, typer.Option(help="Open the page in the default browser.")] = True,
) -> None:
    """Design, verify and steer an array on a local page.

    The page is served to this machine only, and needs no network. Ctrl-C stops it.

    \b
    Example:
      arrayproof gui --port 8080 --no-browser
    """
    if find_spec("nicegui") is None:
        raise InputError(
            "gui: the page needs NiceGUI, which is not installed. "
            'In the arrayproof checkout, run: pip install ".[gui]"'
        )
    from arrayproof.gui.server import serve

    serve(port, browser=browser)
