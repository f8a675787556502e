"""What the commands that give a result have in common."""

from collections.abc import Callable
from pathlib import Path
from typing import Any


def run(
    workflow: Callable[..., Any],
    design: str,
    output: Path | None,
    as_json: bool,
    *,
    built: bool = False,
    **more: Any,
) -> None:
    """Run the workflow with its progress shown, print its result, and exit by the verdict."""
    from arrayproof.cli.progress import TerminalProgress
    from arrayproof.cli.summary import conclude
    from arrayproof.core.cores import forking

    with TerminalProgress() as progress, forking(more.get("jobs")):
        result = workflow(design, output, progress=progress, **more)
    conclude(result, output, as_json=as_json, built=built)
