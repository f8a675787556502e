"""No step is silent, on a clock that the tests turn."""

import threading

import pytest

from arrayproof.cli import progress as terminal
from arrayproof.core.progress import named_step


@pytest.fixture
def clock(monkeypatch):
    now = [0.0]
    monkeypatch.setattr(terminal, "monotonic", lambda: now[0])
    for name in ("FORCE_COLOR", "TTY_COMPATIBLE", "TTY_INTERACTIVE"):
        monkeypatch.delenv(name, raising=False)
    return now


def test_a_log_names_the_step_after_five_silent_seconds(clock, capsys):
    progress = terminal.TerminalProgress()

    def wait(seconds):
        for _ in range(seconds):
            clock[0] += 1
            progress.beat()

    with named_step("Measuring"):
        with named_step("Drawing"):
            wait(9)
        progress.note("A note")
        wait(5)
        progress.advance("Solving", 0.1)
        wait(5)
        progress.advance("Solving", 1)
    wait(5)
    assert capsys.readouterr().err.splitlines() == [
        "Drawing (5 s since the start)",
        "A note",
        "Measuring (14 s since the start)",
        "Solving (19 s since the start)",
        "Solving: 100%",
        "Working (24 s since the start)",
    ]


def test_a_terminal_shows_the_step_while_no_bar_runs(clock, capsys, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    with terminal.TerminalProgress() as progress, named_step("Measuring"):
        clock[0] = 2
        progress.beat()
        progress._bars.refresh()
    assert "Measuring" in capsys.readouterr().err


def test_the_heart_beats_while_the_job_is_busy(monkeypatch):
    beaten = threading.Event()
    monkeypatch.setattr(terminal, "_BEAT_S", 0.01)
    monkeypatch.setattr(terminal.TerminalProgress, "beat", lambda self: beaten.set())
    with terminal.TerminalProgress():
        assert beaten.wait(60)
