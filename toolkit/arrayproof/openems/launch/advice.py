"""How to get openEMS on the system that arrayproof runs on."""

import platform
import sys
from dataclasses import dataclass

EXECUTABLE_VARIABLE = "ARRAYPROOF_OPENEMS"
PYTHON_VARIABLE = "ARRAYPROOF_OPENEMS_PYTHON"
DEBIAN_ARCHITECTURES = {"x86_64": "amd64", "aarch64": "arm64"}
_RELEASES_WITH_OPENEMS = {"bullseye", "bookworm", "jammy"}  # Debian 11 and 12, Ubuntu 22.04
_MANUAL = "https://docs.openems.de"
_APT = "sudo apt-get install --no-install-recommends"
INSTALL_TOOLS = f"{_APT} mmdebstrap debian-archive-keyring"


@dataclass(frozen=True)
class System:
    """What decides how openEMS can be installed."""

    platform: str  # as sys.platform
    machine: str  # as platform.machine()
    uses_apt: bool = False
    packages_openems: bool = False


def this_system() -> System:
    try:
        release = platform.freedesktop_os_release()
    except OSError:
        release = {}
    family = f"{release.get('ID', '')} {release.get('ID_LIKE', '')}".split()
    # A derivative, such as Linux Mint, names the release that it is built on.
    codenames = {release.get(f"{base}_CODENAME") for base in ("VERSION", "UBUNTU", "DEBIAN")}
    return System(
        sys.platform,
        platform.machine(),
        uses_apt=not {"debian", "ubuntu"}.isdisjoint(family),
        packages_openems=not _RELEASES_WITH_OPENEMS.isdisjoint(codenames),
    )


def how_to_install(system: System) -> str:
    """The steps to the executable, with no full stop at the end."""
    name_it = f"then put openEMS on the PATH or set {EXECUTABLE_VARIABLE} to it"
    if system.platform == "win32":
        return f"Unpack openEMS's Windows build ({_MANUAL}), then set {EXECUTABLE_VARIABLE} to openEMS.exe"
    if system.packages_openems:
        return f"Run: {_APT} openems python3-openems"
    if system.uses_apt and system.machine in DEBIAN_ARCHITECTURES:
        return f"Run `arrayproof install-solver`, after `{INSTALL_TOOLS}` if those are missing"
    return f"Build openEMS as {_MANUAL} describes, {name_it}"


def how_to_install_bindings(system: System) -> str:
    """The steps to the Python bindings, with no full stop at the end."""
    if system.packages_openems:
        return how_to_install(system)
    return (
        f"Install them as {_MANUAL} describes and set {PYTHON_VARIABLE} to their Python, "
        'or leave launcher = "bindings" out of the design'
    )
