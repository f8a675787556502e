"""`doctor` passes a solver that steers, and no other."""

import sys

import pytest

import arrayproof
from arrayproof.openems.launch.doctor import describe_version, examine, prove
from arrayproof.openems.launch.install import Solver, find_solver, version_in

# Each changes the model as a faulty solver would misread it, and then starts the real one.
MISREADINGS = {
    "only the first pulse": "for source in sources[1:]: properties.remove(source)",
    "phases mirrored": "for source, delay in zip(sources, delays[::-1]): source.set('Delay', delay)",
}
WRAPPER = """#!{python}
import os, sys
from xml.etree import ElementTree
tree = ElementTree.parse(sys.argv[1])
properties = tree.find("ContinuousStructure/Properties")
sources = properties.findall("Excitation")
delays = [source.get("Delay") for source in sources]
{misreading}
tree.write(sys.argv[1])
os.execv({real!r}, [{real!r}, *sys.argv[1:]])
"""


@pytest.mark.solver
def test_the_doctor_proves_the_installation():
    findings = {finding.name: finding for finding in examine(arrayproof.Progress())}
    assert findings["openEMS executable"].ok
    assert all(finding.ok for finding in findings.values() if finding.required)
    assert findings["openEMS version"].detail.startswith("0.")
    assert "gets 0.600 at 120.0 deg" in findings["Test run"].detail


@pytest.mark.solver
@pytest.mark.parametrize("misreading", MISREADINGS.values(), ids=MISREADINGS)
def test_a_solver_that_would_missteer_fails(tmp_path, monkeypatch, misreading):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    wrapper = tmp_path / "a solver"
    real = find_solver("executable").program
    wrapper.write_text(WRAPPER.format(python=sys.executable, misreading=misreading, real=real))
    wrapper.chmod(0o755)
    (finding,) = prove(Solver("executable", str(wrapper)), arrayproof.Progress())
    assert finding.required
    assert not finding.ok
    assert "its beams would point wrongly" in finding.detail


@pytest.mark.parametrize(
    ("banner", "note"),
    [
        ("v0.0.35", ""),
        ("v0.0.35-108-gc651cce", ""),
        ("v0.0.36", ""),
        ("v0.0.36-156-g1a4bf9e", ""),
        ("v0.0.36-157-g0000000", "is newer than"),
        ("v0.37.0-rc1", "is newer than"),
        ("v1.0", "is newer than"),
        ("v0.0.34", "is older than"),
        ("1a4bf9e", "may not be among"),
    ],
)
def test_a_version_that_was_not_tried_gets_a_note(banner, note):
    version = version_in(f" | openEMS 64bit -- version {banner}\n")
    described = describe_version(version)
    assert described.startswith(banner.removeprefix("v"))
    assert note in described
    assert ("Note" in described) == bool(note)
