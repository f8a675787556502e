"""A disk that is really full: a small tmpfs, mounted in a namespace of the test's own."""

import shlex
import shutil
import subprocess
import sys

import pytest

UNSHARE = ["unshare", "--user", "--map-root-user", "--mount", "sh", "-c"]
ARRAYPROOF = f"{shlex.quote(sys.executable)} -m arrayproof"
FILL = "cat /dev/zero > {}/filler 2> /dev/null"


@pytest.fixture
def on_small_disk(lab):
    """Runs a shell script in which the folder `disk` holds 100 MB. Gives its status and its messages."""
    (lab.folder / "disk").mkdir()
    mount = "mount -t tmpfs -o size=100m none disk"
    if not shutil.which("unshare") or subprocess.run([*UNSHARE, mount], cwd=lab.folder).returncode:
        pytest.skip("this system lets no user mount a file system")
    (lab.folder / "table.csv").write_text("x_mm,y_mm\n0,0\n")

    def run(script, **environment):
        launch = f"import os; os.execvp('unshare', {[*UNSHARE, f'{mount}; {script}']!r})"
        status = lab.start("a", "-c", launch, **environment).wait(200)
        assert "Traceback" not in lab.log("a")
        return status, lab.log("a")

    return run


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize("room", [0, 40_000])
def test_the_earlier_result_stays_whole(lab, on_small_disk, room):
    job = f"{ARRAYPROOF} synthesize design.toml -o disk/out"
    status, said = on_small_disk(
        f"{job}; cp -r disk/out before; echo 70,0 >> table.csv; {FILL.format('disk')}; "
        f"truncate -s -{room} disk/filler; {job}; status=$?; cp -r disk/out after; exit $status"
    )
    assert status == 2
    assert "No space left on device" in said
    assert "report.html" in contents(lab.folder / "before")
    assert contents(lab.folder / "after") == contents(lab.folder / "before")


@pytest.mark.solver
def test_a_run_that_cannot_be_cached_is_still_reported(lab, on_small_disk):
    status, said = on_small_disk(
        f"{FILL.format('disk')}; {ARRAYPROOF} verify design.toml -o out && cp -r disk/cache left",
        ARRAYPROOF_CACHE=str(lab.folder / "disk/cache"),
    )
    assert status == 0
    assert "could not be cached" in said
    assert (lab.folder / "out/report.html").exists()
    assert contents(lab.folder / "left") == {}


@pytest.mark.solver
@pytest.mark.parametrize("room", [0, 1_000_000])
def test_a_disk_that_fills_under_the_solver_gives_no_result(lab, on_small_disk, room):
    disk = lab.folder / "disk"
    (lab.folder / "solver").write_text(
        f'#!/bin/sh\n{FILL.format(disk)}\ntruncate -s -{room} {disk}/filler\nexec "{lab.real_solver}" "$@"\n'
    )
    status, said = on_small_disk(f"{ARRAYPROOF} verify design.toml -o out", TMPDIR=str(disk))
    assert status == 3
    assert "openEMS" in said
    assert "TMPDIR" in said
    assert not [*lab.folder.glob("a/cache/*"), *lab.folder.glob("out")]
