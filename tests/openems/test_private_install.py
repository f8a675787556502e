"""`install-solver`: once for real, and with a stand-in for mmdebstrap that brings faults."""

import errno
import os
import re
import shutil
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil
import pytest

from arrayproof.core.errors import InputError, SolverError
from arrayproof.core.progress import SILENT, Progress
from arrayproof.openems.launch import housekeeping
from arrayproof.openems.launch.advice import System, this_system
from arrayproof.openems.launch.doctor import Finding
from arrayproof.openems.launch.install import find_executable
from arrayproof.openems.launch.private import installer, packages
from arrayproof.openems.launch.private.installer import install_solver

pytestmark = pytest.mark.skipif(not this_system().uses_apt, reason="mmdebstrap needs Debian or Ubuntu")

ODD = "a b:c;$LIB 'é\" [x]*"
COMMAND = [sys.executable, "-m", "arrayproof", "install-solver"]


class Notes(Progress):
    def __init__(self):
        self.lines = []

    def note(self, message):
        self.lines.append(message)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A user with no openEMS."""
    for name, variable in (("home", "HOME"), ("tmp", "TMPDIR")):
        (tmp_path / name / "my files").mkdir(parents=True)
        monkeypatch.setenv(variable, str(tmp_path / name / "my files"))
    monkeypatch.setattr("tempfile.tempdir", os.environ["TMPDIR"])
    monkeypatch.delenv("XDG_DATA_HOME")
    monkeypatch.delenv("ARRAYPROOF_OPENEMS", raising=False)
    return Path.home()


@pytest.fixture
def mirror(home, tmp_path, monkeypatch):
    """Call it with shell lines for mmdebstrap to run first. It then unpacks this system's sh as openEMS."""
    tree, tools = tmp_path / "tree", tmp_path / "tools"
    loaded = subprocess.run(["ldd", "/bin/sh"], capture_output=True, text=True, check=True).stdout
    libraries = [Path(path) for path in re.findall(r"(/\S+) \(0x", loaded)]
    lib = tree / "lib" / libraries[0].resolve().parent.name
    for folder in (lib, tree / "usr/bin", tools):
        folder.mkdir(parents=True)
    for library in libraries:
        shutil.copy(library, lib)
    shutil.copy(libraries[0], lib / "libunused.so.1")
    for name in ("openEMS", "nf2ff"):
        shutil.copy("/bin/sh", tree / "usr/bin" / name)
    monkeypatch.setenv("PATH", str(tools))
    monkeypatch.setattr(
        "arrayproof.openems.launch.doctor.prove", lambda *_: [Finding("Test run", True, True, "")]
    )

    def script(first=""):
        (tools / "mmdebstrap").write_text(
            f'#!/bin/sh\nPATH=/usr/bin:/bin\nfor root; do :; done\necho $$ >> "{tmp_path}/calls"\n'
            f'echo "I: extracting archives..."\n{first}\ncp -a "{tree}/." "$root"\n'
        )
        (tools / "mmdebstrap").chmod(0o755)

    script()
    return script


def calls(tmp_path):
    return [int(pid) for pid in (tmp_path / "calls").read_text().split()]


def leftovers(tmp_path):
    return [*(tmp_path / "home/my files").iterdir(), *(tmp_path / "tmp/my files").iterdir()]


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.solver
def test_the_real_packages_give_a_proven_solver_that_needs_nothing_of_the_system(home, tmp_path, monkeypatch):
    done = subprocess.run([*COMMAND, "--dir", ODD], cwd=tmp_path, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    assert "openEMS version: 0.0.35" in done.stderr
    folder = tmp_path / ODD / "openems-debian-12"
    assert done.stdout == f"{folder}/bin/openEMS\n"
    assert list((tmp_path / "tmp/my files").iterdir()) == []

    monkeypatch.setenv("PATH", "")
    program = find_executable().program
    assert program == done.stdout.strip()
    trace = subprocess.run([program], env={"LD_DEBUG": "libs"}, capture_output=True, encoding="utf-8").stderr
    # The wrapper's shell comes first in the trace.
    started = [
        Path(path).resolve() for path in re.findall("calling init: (.+)", trace.split("control", 1)[1])
    ]
    assert all(path.is_relative_to(folder) for path in started)
    unused = {path.name for path in (folder / "lib").iterdir() if path not in started}
    assert unused == {"openEMS", "nf2ff", "libnf2ff.so.0"}


@pytest.mark.solver
def test_real_packages_that_other_keys_signed_are_refused(home, tmp_path, monkeypatch):
    # This key signs the security updates, and not the archive that holds openEMS.
    other = packages.KEYRING.with_name("debian-archive-bookworm-security-automatic.gpg")
    monkeypatch.setattr(packages, "KEYRING", other)
    with pytest.raises(SolverError, match="signature could not be verified"):
        install_solver(None, SILENT)
    assert leftovers(tmp_path) == []


def test_the_script_becomes_the_solver_in_any_folder_and_through_a_link(mirror, tmp_path):
    executable = install_solver(tmp_path / ODD, SILENT)
    assert not list(executable.parents[1].rglob("libunused*"))
    (tmp_path / "link").symlink_to(executable)
    report = 'read name < /proc/$$/comm; echo "$$ $name $1"'
    for program in (executable, tmp_path / "link"):
        with subprocess.Popen([program, "-c", report, "sh", ODD], stdout=subprocess.PIPE) as process:
            assert process.stdout.read().decode() == f"{process.pid} openEMS {ODD}\n"


def test_the_setting_and_then_the_path_come_before_the_private_install(mirror, tmp_path, monkeypatch):
    assert find_executable() is None
    private = install_solver(tmp_path / "elsewhere", SILENT)
    assert find_executable().program == str(private)
    (tmp_path / "tools/openEMS").symlink_to("/bin/sh")
    assert find_executable().program == str(tmp_path / "tools/openEMS")
    notes = Notes()
    install_solver(None, notes)
    assert f"finds {tmp_path}/tools/openEMS first" in notes.lines[-1]
    monkeypatch.setenv("ARRAYPROOF_OPENEMS", "/bin/sh")
    assert find_executable().program == "/bin/sh"


def test_a_removed_install_gives_way_to_the_default_one(mirror, tmp_path):
    default, other = install_solver(None, SILENT), install_solver(tmp_path / "other", SILENT)
    assert find_executable().program == str(other)
    shutil.rmtree(tmp_path / "other")
    assert find_executable().program == str(default)


def test_a_second_call_fetches_nothing_even_after_the_cache_is_emptied(mirror, tmp_path, monkeypatch):
    monkeypatch.delenv("ARRAYPROOF_CACHE")
    monkeypatch.delenv("XDG_CACHE_HOME", raising=False)
    executable = install_solver(None, SILENT)
    housekeeping.prune(max_bytes=0)
    (tmp_path / "tools/mmdebstrap").unlink()
    assert subprocess.run(COMMAND, capture_output=True, text=True).stdout == f"{executable}\n"


@pytest.mark.parametrize("damage", [Path.unlink, lambda path: path.write_bytes(path.read_bytes()[::-1])])
def test_a_damaged_install_is_mended_and_the_users_files_stay(mirror, tmp_path, damage):
    mine = [tmp_path / "dir/bin/openEMS", tmp_path / "dir/openems-debian-12/lib/notes.txt"]
    mine[0].parent.mkdir(parents=True)
    mine[0].write_text("mine")
    executable = install_solver(tmp_path / "dir", SILENT)
    mine[1].write_text("mine")
    damage(executable.parents[1] / "lib/libc.so.6")
    assert (find_executable() is None) == (damage is Path.unlink)
    assert install_solver(tmp_path / "dir", SILENT) == executable
    assert subprocess.run([executable, "-c", "exit 7"]).returncode == 7
    assert [path.read_text() for path in mine] == ["mine", "mine"]


@pytest.mark.parametrize("name", ["dir", "dir/openems-debian-12", "dir/openems-debian-12/notes.txt"])
def test_a_file_in_the_way_is_refused_and_kept(mirror, tmp_path, name):
    (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
    (tmp_path / name).write_text("mine")
    with pytest.raises(InputError, match="--dir"):
        install_solver(tmp_path / "dir", SILENT)
    assert (tmp_path / name).read_text() == "mine"


@pytest.mark.parametrize(
    ("said", "expected"),
    [
        ("E: Failed to fetch InRelease  Temporary failure resolving", "Check the network"),
        ("tar: ./usr/lib/libvtk.so: Cannot write: No space left on device", "set TMPDIR"),
        ("E: The repository 'bookworm InRelease' is not signed.", "debian-archive-keyring"),
        ("E: something new", "could not unpack"),
    ],
)
def test_a_failed_download_names_its_cure_and_leaves_nothing(mirror, tmp_path, said, expected):
    mirror(f'touch "$root/part"; echo "{said}" >&2; exit 25')
    with pytest.raises(SolverError, match=expected) as raised:
        install_solver(None, SILENT)
    assert said in str(raised.value)
    assert leftovers(tmp_path) == []


def test_a_disk_that_fills_under_the_install_is_named(mirror, home, tmp_path, monkeypatch):
    def full(handle):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match=r"my files/new: cannot install there \(No space"):
        install_solver(home / "new", SILENT)
    assert leftovers(tmp_path) == []


def test_a_solver_that_fails_doctors_check_is_not_installed(mirror, tmp_path):
    done = subprocess.run(COMMAND, capture_output=True, text=True)
    assert (done.returncode, done.stdout) == (3, "")
    assert "failed its check" in done.stderr
    assert list((tmp_path / "home/my files").rglob("*openems*")) == []


@pytest.mark.parametrize(
    ("system", "expected"),
    [
        (System("linux", "x86_64", uses_apt=True), "needs mmdebstrap and Debian's keyring.*apt-get install"),
        (System("linux", "x86_64"), "needs mmdebstrap.*Build openEMS"),
        (System("linux", "riscv64", uses_apt=True), "amd64 or arm64.*riscv64.*Build openEMS"),
        (System("win32", "AMD64"), "needs Linux.*openEMS.exe"),
    ],
)
def test_an_unfit_system_is_told_what_to_do(home, tmp_path, monkeypatch, system, expected):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(packages, "KEYRING", tmp_path / "absent")
    monkeypatch.setattr(installer, "this_system", lambda: system)
    with pytest.raises(SolverError, match=expected):
        install_solver(None, SILENT)
    assert leftovers(tmp_path) == []


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_a_stopped_install_leaves_no_process_and_nothing_half_made(mirror, tmp_path, stop):
    # As mmdebstrap does, the stand-in sits out the gentle signals.
    mirror(f'trap "" INT TERM HUP PIPE; touch "$root/part"; sleep 600 & echo $! >> "{tmp_path}/calls"; wait')
    (tmp_path / "calls").touch()
    with subprocess.Popen(COMMAND, stderr=subprocess.DEVNULL) as command:
        until(lambda: len(calls(tmp_path)) == 2)
        command.send_signal(stop)
    until(lambda: not any(map(is_running, calls(tmp_path))))
    assert find_executable() is None
    assert bool(leftovers(tmp_path)) == (stop == signal.SIGKILL)

    mirror()
    folder = install_solver(None, SILENT).parents[1]
    assert list(folder.parent.iterdir()) == [folder]
    assert list((tmp_path / "tmp/my files").iterdir()) == []


def test_two_at_once_fetch_once_and_each_says_what_it_does(mirror, tmp_path):
    mirror(f'until [ -e "{tmp_path}/go" ]; do sleep 0.05; done')
    notes = Notes()
    with ThreadPoolExecutor() as pool:
        both = [pool.submit(install_solver, None, notes) for _ in range(2)]
        try:
            for stage in ("Unpacking", "Waiting for another install into this folder"):
                until(lambda stage=stage: stage in notes.lines)
        finally:
            (tmp_path / "go").touch()
    assert both[0].result() == both[1].result()
    assert len(calls(tmp_path)) == 1
