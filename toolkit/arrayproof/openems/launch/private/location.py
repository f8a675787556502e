"""Where the private openEMS is, and whether it is whole."""

import json
import os
import zlib
from pathlib import Path

from platformdirs import user_data_path

from arrayproof.core.atomic import write_atomically

FOLDER_NAME = "openems-debian-12"
MANIFEST = "arrayproof-manifest.json"
_POINTER = "solver-location.json"
_FORMAT = 1


def default_parent() -> Path:
    # Not the cache, which people and their cleaning tools empty.
    return user_data_path("arrayproof")


def executable_in(folder: Path) -> Path:
    return folder / "bin" / "openEMS"


def _checksum(path: Path) -> int:
    return zlib.crc32(path.read_bytes())


def write_manifest(folder: Path) -> None:
    """List each file with its size and checksum."""
    files = {
        path.relative_to(folder).as_posix(): [path.stat().st_size, _checksum(path)]
        for path in sorted(folder.glob("*/*"))
    }
    write_atomically({folder / MANIFEST: json.dumps({"format": _FORMAT, "files": files}).encode()})


def is_whole(folder: Path, *, thorough: bool = False) -> bool:
    """Whether each file is there at its size, and with `thorough` at its checksum too."""
    try:
        files = json.loads((folder / MANIFEST).read_bytes())["files"]
        return os.access(executable_in(folder), os.X_OK) and all(
            (folder / name).stat().st_size == size
            and (name.startswith("lib/") or os.access(folder / name, os.X_OK))
            and (not thorough or _checksum(folder / name) == checksum)
            for name, (size, checksum) in files.items()
        )
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return False


def _remembered() -> Path | None:
    try:
        return Path(json.loads((default_parent() / _POINTER).read_bytes())["folder"])
    except (OSError, ValueError, KeyError, TypeError):
        return None


def remember(folder: Path) -> None:
    """Make `folder` the install that later commands find."""
    if find_private() != folder:
        default_parent().mkdir(parents=True, exist_ok=True)
        pointer = json.dumps({"format": _FORMAT, "folder": str(folder)})
        write_atomically({default_parent() / _POINTER: pointer.encode()})


def find_private() -> Path | None:
    """The folder of the last install, or else the default one. A damaged install counts as none."""
    candidates = (_remembered(), default_parent() / FOLDER_NAME)
    return next((folder for folder in candidates if folder and is_whole(folder)), None)
