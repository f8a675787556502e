"""The advice for a missing solver suits the system that prints it."""

import pytest

from arrayproof.openems.launch.advice import System, how_to_install, how_to_install_bindings, this_system

APT, PRIVATE, BUILD = "openems python3-openems", "arrayproof install-solver", "Build openEMS"


@pytest.mark.parametrize(
    ("release", "machine", "expected"),
    [
        ({"ID": "debian", "VERSION_CODENAME": "bookworm"}, "x86_64", APT),
        ({"ID": "debian", "VERSION_CODENAME": "trixie"}, "x86_64", PRIVATE),
        ({"ID": "debian", "VERSION_CODENAME": "trixie"}, "aarch64", PRIVATE),
        ({"ID": "debian", "VERSION_CODENAME": "trixie"}, "riscv64", BUILD),
        ({"ID": "debian"}, "x86_64", PRIVATE),
        ({"ID": "ubuntu", "ID_LIKE": "debian", "VERSION_CODENAME": "jammy"}, "x86_64", APT),
        ({"ID": "ubuntu", "ID_LIKE": "debian", "VERSION_CODENAME": "noble"}, "x86_64", PRIVATE),
        ({"ID": "linuxmint", "ID_LIKE": "ubuntu debian", "UBUNTU_CODENAME": "jammy"}, "x86_64", APT),
        ({"ID": "linuxmint", "ID_LIKE": "ubuntu debian", "UBUNTU_CODENAME": "noble"}, "x86_64", PRIVATE),
        ({"ID": "fedora"}, "x86_64", BUILD),
    ],
)
def test_each_linux_gets_one_way_that_works_there(monkeypatch, release, machine, expected):
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setattr("platform.freedesktop_os_release", lambda: release)
    monkeypatch.setattr("platform.machine", lambda: machine)
    advice = how_to_install(this_system())
    assert [way for way in (APT, PRIVATE, BUILD) if way in advice] == [expected]
    # The private install has no bindings.
    assert PRIVATE not in how_to_install_bindings(this_system())


@pytest.mark.parametrize(
    ("system", "expected"), [(System("win32", "AMD64"), "openEMS.exe"), (System("darwin", "x86_64"), BUILD)]
)
def test_windows_and_macos_are_not_sent_to_apt(system, expected):
    assert expected in how_to_install(system)
    assert "apt-get" not in how_to_install(system) + how_to_install_bindings(system)
