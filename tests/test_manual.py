"""The manual's examples, run as written."""

import contextlib
import json
import re
import shlex
import tomllib
from pathlib import Path

import pytest
from typer.main import get_command
from typer.testing import CliRunner

import arrayproof
from arrayproof.cli.app import app
from arrayproof.design import spec
from arrayproof.design.load import design_from_dict
from arrayproof.design.synthesis_spec import Synthesis

DOCS = Path(__file__).parents[1] / "docs"
FENCE = r"```{}\n(.*?)```"
# What a page's excerpt of a design leaves out.
REQUIRED = {"frequency": "2.4 GHz", "layout": {"kind": "linear", "count": 8, "spacing": "0.5 lambda"}}


def page(name):
    return (DOCS / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(FENCE.format(language), page(name), re.DOTALL)


@pytest.mark.parametrize("name", sorted(path.name for path in DOCS.glob("*.md") if blocks(path.name, "toml")))
def test_every_design_loads(name):
    for block in blocks(name, "toml"):
        assert design_from_dict(REQUIRED | tomllib.loads(block)).frequency > 0


@pytest.mark.parametrize(
    "section",
    [
        spec.Layout,
        spec.Element,
        spec.BoardSpec,
        spec.Excitation,
        spec.Goal,
        spec.Shared,
        spec.Simulation,
        Synthesis,
    ],
)
def test_every_design_key_is_described(section):
    described = set(re.findall(r"`(?:\w+\.)?(\w+)[` ]", page("design-file.md")))
    assert set(section.model_fields) - described == set()


@pytest.mark.parametrize(
    "name", ["verify", "synthesize", "characterize", "compensate", "tune", "calibrate", "export"]
)
def test_every_option_is_described(name):
    described = set(re.findall(r"--[\w-]+", page("commands.md")))
    options = [each for each in get_command(app).commands[name].params if each.opts[0].startswith("-")]
    assert options
    assert [each.name for each in options if described.isdisjoint(each.opts + each.secondary_opts)] == []


@pytest.mark.parametrize(("typed", "offered"), [("ver", "verify"), ("verify --conv", "--converge")])
def test_the_shell_completes(typed, offered):
    asked = {
        "_ARRAYPROOF_COMPLETE": "complete_bash",
        "COMP_WORDS": f"arrayproof {typed}",
        "COMP_CWORD": str(len(typed.split())),
    }
    assert CliRunner().invoke(app, env=asked, prog_name="arrayproof").stdout.split() == [offered]


def follow(name):
    """In the current folder. The comment after a command is the verdict that it prints."""
    for file, text in re.findall(r"Save this as `(.+?)`.*?" + FENCE.format(r"\w+"), page(name), re.DOTALL):
        Path(file).write_text(text, encoding="utf-8")
    for language, block in re.findall(FENCE.format("(sh|python)"), page(name), re.DOTALL):
        if language == "python":
            exec(block, {})
            continue
        for line in block.splitlines():
            command, _, verdict = line.partition("# ")
            done = CliRunner().invoke(app, shlex.split(command)[1:], catch_exceptions=False)
            assert done.exit_code == (verdict in ("FAIL", "UNRESOLVED")), done.output
            if verdict:
                assert re.search(rf"^{verdict}  ", done.stdout, re.MULTILINE), done.output


@pytest.mark.solver
def test_the_tutorial_on_my_weights(tmp_path):
    with contextlib.chdir(tmp_path):
        follow("tutorial.md")
    for name in ("cst-model.bas", "weights.csv"):
        assert (tmp_path / "out/files" / name).stat().st_size > 0


@pytest.mark.solver
def test_the_tutorials_from_a_goal_to_a_board_and_to_a_second_one(tmp_path):
    with contextlib.chdir(tmp_path):
        follow("tutorial-board.md")
        follow("tutorial-bench.md")
    for name in re.findall(r"`(board\.[gk]\w+|stackup.txt)`", page("tutorial-board.md")):
        assert (tmp_path / "out/board" / name).stat().st_size > 0
    assert any(
        "as on a turntable" in each for each in arrayproof.load_result(tmp_path / "out/board").warnings
    )
    first, second = (arrayproof.load_design(tmp_path / "out" / each) for each in ("board", "second"))
    assert second.board.permittivity == pytest.approx(4.45, abs=0.015)
    assert first.element.length - second.element.length == pytest.approx(0.5e-3, abs=0.08e-3)


@pytest.mark.solver
def test_the_python_page(tmp_path, capsys):
    with contextlib.chdir(tmp_path):
        exec("\n".join(blocks("python.md", "python")), {})
    assert capsys.readouterr().out.startswith("pass")
    assert (tmp_path / "out/steered/board.gtl").stat().st_size > 0


@pytest.mark.solver
def test_the_notebook_repairs_its_null(tmp_path):
    import matplotlib.pyplot as plt

    cells = json.loads((DOCS.parent / "examples/numpy-to-repaired-pattern.ipynb").read_bytes())["cells"]
    names = {}
    with contextlib.chdir(tmp_path):
        for cell in cells:
            if cell["cell_type"] == "code":
                exec("".join(cell["source"]), names)
    plt.close("all")
    assert [names[name].verdict for name in ("board", "repaired")] == ["unresolved", "pass"]
    assert names["board"].requirements[1].value_db == pytest.approx(-32, abs=1)
    assert names["built"].requirements[1].passed
    assert (tmp_path / "out/notebook-files/board.gtl").stat().st_size > 0
