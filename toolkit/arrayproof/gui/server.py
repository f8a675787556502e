"""Serves the page on loopback."""

import os
import socket
import webbrowser
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp
from threading import Thread

import nicegui
import uvicorn
from fastapi import FastAPI
from nicegui import ui

from arrayproof.core.errors import InputError
from arrayproof.gui.guard import OwnPageOnly
from arrayproof.gui.jobs import Worker
from arrayproof.gui.page import Page, add_style
from arrayproof.gui.workspace import Workspace

_PATIENCE_S = 120  # a browser slows a hidden tab, and a solver slows everything


def serve(port: int, *, browser: bool) -> None:
    """Until Ctrl-C. Port 0 is any free one."""
    try:
        listener = socket.create_server(("127.0.0.1", port))
    except OSError as error:
        cause = os.strerror(error.errno or 0)
        raise InputError(f"--port: cannot listen on {port} ({cause}). Leave it out for a free one.") from None
    with (
        listener,
        TemporaryDirectory(prefix="arrayproof-gui-") as scratch,
        Worker(1) as solver,  # a job uses every core
        Worker(3) as previews,  # a superseded one may take a moment to stop
    ):

        @ui.page("/", response_timeout=_PATIENCE_S)
        async def index() -> None:
            add_style()
            # Only a connected tab has its storage. Fields made earlier would also lose what is typed at once.
            await ui.context.client.connected()
            if ui.context.client.has_socket_connection:
                kept = nicegui.app.storage.tab
                if "workspace" not in kept:
                    kept["workspace"] = Workspace(Path(mkdtemp(dir=scratch)))
                Page(kept["workspace"], kept, solver, previews)

        app = FastAPI(openapi_url=None)
        ui.run_with(app, title="arrayproof", reconnect_timeout=_PATIENCE_S, show_welcome_message=False)
        port = listener.getsockname()[1]
        url = f"http://127.0.0.1:{port}/"
        print(f"arrayproof is at {url} (Ctrl-C stops it)", flush=True)
        if browser:
            Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        config = uvicorn.Config(
            OwnPageOnly(app, port), log_level="warning", ws="wsproto", timeout_graceful_shutdown=3
        )
        uvicorn.Server(config).run([listener])
