import json
from typing import get_args

import pytest
from typer.testing import CliRunner

import arrayproof
from arrayproof.cli.app import app
from arrayproof.cli.options import QualityOption
from arrayproof.design.catalog import case_names
from arrayproof.design.spec import Quality
from arrayproof.openems.launch.doctor import Finding

FAILING = """title = "[bold]mine[/x] :smile:"
frequency = "2.4 GHz"
[layout]
kind = "linear"
count = 8
spacing = "20 mm"
[goal]
sidelobe_db = -30
"""


def invoke(*arguments):
    return CliRunner().invoke(app, arguments, catch_exceptions=False)


@pytest.mark.parametrize("name", [each.name or each.callback.__name__ for each in app.registered_commands])
def test_each_help_has_an_example(name):
    assert f"arrayproof {name}" in invoke(name, "--help").stdout.partition("Example")[2]


def test_help_imports_nothing_heavy(run):
    done = run("verify", "--help", PYTHONPROFILEIMPORTTIME="1")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "typer" in imported
    assert not imported & {"numpy", "arrayproof.design.spec", "matplotlib", "rich.console"}


def test_the_qualities_offered_are_the_designs():
    assert get_args(QualityOption)[0] == Quality | None


def test_version():
    assert invoke("--version").stdout == f"arrayproof {arrayproof.__version__}\n"


def test_cases_lists_every_case():
    assert set(case_names()) <= set(invoke("cases").stdout.split())


def test_init_writes_a_design_that_runs_and_never_overwrites(run, tmp_path):
    assert run("init").returncode == 0
    assert arrayproof.synthesize(tmp_path / "design.toml").verdict == "pass"
    (tmp_path / "design.toml").write_text("mine")
    assert run("init").returncode == 2
    assert (tmp_path / "design.toml").read_text() == "mine"


def test_a_failed_requirement_exits_1_and_the_title_is_not_markup(run, tmp_path):
    (tmp_path / "a.toml").write_text(FAILING)
    done = run("synthesize", "a.toml", PYTHONIOENCODING="ascii")
    assert done.returncode == 1
    assert "[bold]mine[/x] :smile:" in done.stdout
    assert "FAIL" in done.stdout
    assert "overlap" in done.stderr


def test_json_is_alone_on_standard_output(run, tmp_path):
    (tmp_path / "a.toml").write_text(FAILING)
    done = run("synthesize", "a.toml", "-o", "out", "--json")
    assert done.stdout == (tmp_path / "out/result.json").read_text()
    assert json.loads(done.stdout)["verdict"] == "fail"
    assert "report.html" in done.stderr


def test_bad_input_exits_2_with_no_traceback(run):
    done = run("verify", "[red]missing.toml", "-o", "out")
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.startswith("Error: [red]missing.toml")
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(("required", "status"), [(True, 3), (False, 0)])
def test_doctor_fails_only_for_what_is_required(monkeypatch, required, status):
    fault = Finding("openEMS", False, required, "[not] found")
    monkeypatch.setattr("arrayproof.openems.launch.doctor.examine", lambda progress: (fault,))
    done = invoke("doctor")
    assert done.exit_code == status
    assert "[not] found" in done.stdout
