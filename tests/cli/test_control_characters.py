"""Control characters in users' text reach no terminal and no file."""

import io
import re
import sys
import tomllib

import pytest

import arrayproof
from arrayproof.cli import main
from arrayproof.cli.console import plain_console, plain_table
from arrayproof.design.dump import design_toml

NASTY = "a\x1b]0;x\x07\x7f\x9b\u202e\u2066b"
IN_TOML = r"a\u001b]0;x\u0007\u007f\u009b\u202e\u2066b"
SPELLED = r"a\x1b]0;x\x07\x7f\x9b\u202e\u2066b"
RAW = re.compile("[\x1b\x07\x7f\x9b\u202e\u2066]")
LINE = 'frequency = "2.4 GHz"\nlayout = { kind = "linear", count = 2, spacing = "0.5 lambda" }\n'
posix = pytest.mark.skipif(sys.platform == "win32", reason="Windows allows no such file name")


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """All that the command prints."""

    def command(*arguments):
        monkeypatch.chdir(tmp_path)
        with monkeypatch.context() as patch, pytest.raises(SystemExit):
            patch.setattr(sys, "argv", ["arrayproof", *arguments])
            patch.setattr("signal.signal", lambda *_: None)
            main()
        return "".join(capsys.readouterr())

    return command


@posix
def test_a_title_and_a_folder_reach_no_terminal_report_or_export(command, tmp_path):
    (tmp_path / "design.toml").write_text(f'title = "{IN_TOML}\\r\\nc"\n{LINE}')
    said = command("synthesize", "design.toml", "-o", NASTY)
    said += command("export", NASTY, "-o", NASTY, "--format", "all")
    assert f"{SPELLED} c" in said
    assert not RAW.search(said)
    texts = {
        path.name: path.read_text(encoding="utf-8")
        for path in (tmp_path / NASTY).rglob("*.*")
        if path.suffix not in (".png", ".npz", ".mat", ".zip", ".stl")
    }
    assert [name for name, text in texts.items() if RAW.search(text)] == []
    assert SPELLED in texts["report.html"]
    assert SPELLED in texts["stackup.txt"]
    assert arrayproof.load_design(tmp_path / NASTY).title == f"{SPELLED} c"


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("key.toml", f'"{IN_TOML}" = 1\n{LINE}'),
        ("value.toml", f'{LINE}synthesis = {{ vary = "{IN_TOML}" }}'),
        ("header.csv", f"{NASTY},2{NASTY}\n1,2\n"),
        ("cell.csv", f"x_mm,y_mm\n0,0\n{NASTY},0\n"),
    ],
)
def test_an_error_spells_out_what_it_quotes(tmp_path, name, content):
    (tmp_path / name).write_text(content, encoding="utf-8")
    with pytest.raises(arrayproof.InputError) as refusal:
        arrayproof.synthesize(tmp_path / name, frequency="2.4 GHz")
    assert not RAW.search(str(refusal.value))


@posix
@pytest.mark.parametrize("arguments", [("cases", NASTY), ("init", f"{NASTY}.toml"), ("verify", NASTY)])
def test_arguments_are_spelled_out(command, arguments):
    said = command(*arguments)
    assert SPELLED in said
    assert not RAW.search(said)


def test_a_console_keeps_its_own_colors_only():
    console, table = plain_console(), plain_table([NASTY])
    console.file = io.StringIO()
    table.add_row(NASTY)
    console.print(table)
    assert console.file.getvalue().count(r"\x1b]0;x") == 2
    assert not RAW.search(console.file.getvalue())


@posix
def test_a_written_design_still_names_its_file(tmp_path):
    (tmp_path / "design.toml").write_text(LINE)
    text = design_toml(arrayproof.load_design(tmp_path / "design.toml"), characterization=NASTY)
    assert not RAW.search(text)
    assert tomllib.loads(text)["simulation"]["characterization"] == NASTY


def test_running_out_of_memory_gives_advice_and_no_traceback(command, monkeypatch):
    def exhausted(*arguments, **keywords):
        raise MemoryError

    monkeypatch.setattr("arrayproof.workflows.steps.prepare.load_design", exhausted)
    said = command("synthesize", "demo")
    assert said.startswith("Error: The memory ran out.")
    assert "Traceback" not in said
