"""Debian 12's openEMS and what it depends on, verified and unpacked by mmdebstrap."""

import os
import shutil
import signal
import subprocess
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from arrayproof.core.errors import SolverError
from arrayproof.openems.launch.advice import DEBIAN_ARCHITECTURES, INSTALL_TOOLS, System, how_to_install

KEYRING = Path("/usr/share/keyrings/debian-archive-keyring.gpg")
_WORK_BYTES = 800e6
NO_ROOM = (
    f"The packages need {_WORK_BYTES / 1e6:.0f} MB in the temporary folder. "
    "Make room, or set TMPDIR to another folder."
)
_STAGES = {
    "I: running apt-get update": "Reading Debian 12's signed package lists",
    "I: downloading packages": "Downloading openEMS and its libraries",
    "I: extracting archives": "Unpacking",
}
# What apt or tar said, and what that means. The first that matches counts: a full disk spoils signatures too.
_CAUSES = (
    (("No space left", "enough free space", "quota exceeded"), f"The disk is full. {NO_ROOM}"),
    (
        ("NO_PUBKEY", "Missing key", "is not signed", "BADSIG", "EXPKEYSIG", "Clearsigned file isn't valid"),
        "Debian's signature could not be verified, so nothing was installed. "
        "Upgrade the package debian-archive-keyring, and check that no proxy alters downloads.",
    ),
    (
        ("not valid yet", "is expired"),
        "Debian's package lists do not fit this computer's date. Set its clock.",
    ),
    (
        ("Failed to fetch", "Could not resolve", "Could not connect", "Temporary failure"),
        "The download from Debian's mirror failed. Check the network; behind a proxy, set http_proxy.",
    ),
)
# Our end of standard input closes even if we are killed outright, and the whole process group then ends.
_END_WITH_US = 'exec 3<&0; (read _ <&3; kill -KILL 0) >/dev/null 2>&1 & exec "$@" </dev/null 3<&-'


def require_tools(system: System) -> None:
    """Refuse a system on which the packages cannot be fetched, or could not run."""
    if system.platform != "linux" or system.machine not in DEBIAN_ARCHITECTURES:
        raise SolverError(
            f"install-solver needs Linux on amd64 or arm64, and this is {system.platform} on "
            f"{system.machine}. {how_to_install(system)}."
        )
    needed = {"mmdebstrap": shutil.which("mmdebstrap"), f"Debian's keyring ({KEYRING})": KEYRING.is_file()}
    if missing := [name for name, is_there in needed.items() if not is_there]:
        cure = (
            f"Run `{INSTALL_TOOLS}`, then this command again" if system.uses_apt else how_to_install(system)
        )
        raise SolverError(f"install-solver needs {' and '.join(missing)}. {cure}.")


def _command(root: Path, keys: Path, system: System) -> list[str]:
    return [
        "mmdebstrap",
        "--verbose",
        # The variant only unpacks: no script of a package runs. Root may not use the chrootless mode.
        "--variant=extract",
        f"--mode={'root' if os.geteuid() == 0 else 'chrootless'}",
        f"--architectures={DEBIAN_ARCHITECTURES[system.machine]}",
        # apt verifies against these keys. What is skipped is mmdebstrap's own guess at a keyring, which needs
        # gpg, and falls on the retired keys once a release is in long-term support.
        f"--keyring={keys}",
        "--skip=check/signed-by",
        "--include=openems",
        "bookworm",
        str(root),
    ]


def _failure(log: list[str]) -> SolverError:
    whole = "".join(log)
    cause = next(
        (meaning for signs, meaning in _CAUSES if any(sign in whole for sign in signs)),
        "mmdebstrap could not unpack Debian 12's openEMS.",
    )
    complaints = [line for line in log if line.startswith(("E: ", "tar: "))][:3] or log[-3:]
    return SolverError(
        "\n".join([f"{cause} mmdebstrap said:", *(f"  {line.strip()}" for line in complaints)])
    )


def unpack(root: Path, system: System, begin: Callable[[str], None]) -> None:
    """Fill the new folder `root`, whose parent is scratch space. `begin` is told of each stage."""
    work = root.parent
    if '"' in str(work):
        raise SolverError(f"apt cannot work in {work}, whose name has a quote. Set TMPDIR to another folder.")
    if shutil.disk_usage(work).free < _WORK_BYTES:
        raise SolverError(f"{work.parent} has too little room. {NO_ROOM}")
    keys = work / "keys"
    keys.mkdir()
    shutil.copyfile(KEYRING, keys / "debian.gpg")
    # For root, apt downloads and verifies as a user of its own.
    for path, mode in ((work, 0o755), (keys, 0o755), (keys / "debian.gpg", 0o644)):
        path.chmod(mode)
    log = []
    with subprocess.Popen(
        ["/bin/sh", "-c", _END_WITH_US, "sh", *_command(root, keys, system)],
        cwd=work,
        env=os.environ | {"LC_ALL": "C", "TMPDIR": str(work)},
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        start_new_session=True,
    ) as process:
        assert process.stdout
        try:
            for line in process.stdout:
                log.append(line)
                for sign, stage in _STAGES.items():
                    if line.startswith(sign):
                        begin(stage)
            process.wait()
        finally:
            with suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)
            process.stdout.read()  # ends once none of the group is left to write into the folder
    if process.returncode:
        raise _failure(log)
