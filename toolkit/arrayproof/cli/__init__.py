"""The command line: parse, call one workflow, print.

A command imports its workflow when it runs, so that `--help` starts at once.
"""

import atexit
import gc
import signal
import sys
import traceback
from contextlib import redirect_stderr, redirect_stdout
from types import FrameType
from typing import NoReturn

from arrayproof.cli.app import app
from arrayproof.cli.status import ExitStatus
from arrayproof.cli.streams import PrintableStream
from arrayproof.core.errors import ArrayproofError, SolverError

_OUT_OF_MEMORY = (
    "The memory ran out. Use fewer elements, a smaller array, or a goal with fewer cuts, nulls or scan "
    "angles; or close other programs, or raise the limit on memory (`ulimit -v`)."
)


def main() -> None:
    """The `arrayproof` command. Every way out has an `ExitStatus`, or 128 plus the signal."""
    # Walking the libraries' objects for garbage, as they load and at the end, is a tenth of a short run.
    gc.set_threshold(20_000, 10, 100)
    atexit.register(gc.freeze)
    for name in ("SIGTERM", "SIGHUP"):
        # Windows has no SIGHUP, and under nohup it must stay ignored.
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), _unwind)
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")
    out, err = (each and PrintableStream(each) for each in (sys.stdout, sys.stderr))
    with redirect_stdout(out), redirect_stderr(err):
        _run()


def _run() -> None:
    try:
        app(prog_name="arrayproof")
    except ArrayproofError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(ExitStatus.SOLVER_FAILED if isinstance(error, SolverError) else ExitStatus.BAD_INPUT)
    except MemoryError:
        print(f"Error: {_OUT_OF_MEMORY}", file=sys.stderr)
        sys.exit(ExitStatus.BAD_INPUT)
    except Exception:
        # Python's own status 1 would read as "done, but a requirement failed".
        traceback.print_exc()
        sys.exit(ExitStatus.INTERNAL_ERROR)


def _unwind(number: int, frame: FrameType | None) -> NoReturn:
    """Leave by an exception, so that the solver is stopped and its scratch files are removed."""
    raise SystemExit(128 + number)
