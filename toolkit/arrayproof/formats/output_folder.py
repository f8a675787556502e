"""An output folder, with the manifest that tells arrayproof's files from the user's."""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterable, Mapping
from pathlib import Path

from arrayproof.core.atomic import write_atomically
from arrayproof.core.errors import InputError

MANIFEST = ".arrayproof.json"
_FORMAT = 1


def check_folder(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder that cannot be written, or in which one of `names` is the user's. Changes nothing."""
    try:
        nearest = next(path for path in (folder, *folder.parents) if path.is_symlink() or path.exists())
        if not nearest.is_dir():
            raise InputError(f"Output folder {folder}: {nearest} is not a folder. Choose another with -o.")
        tempfile.TemporaryFile(dir=nearest).close()
        ours = _own_files(folder)
        foreign = [name for name in names if os.path.lexists(folder / name) and name not in ours]
    except OSError as error:
        raise _unwritable(folder, error) from error
    if foreign:
        raise InputError(
            f"Output folder {folder} holds {', '.join(foreign)}, which arrayproof did not write or which "
            "changed since, and will not overwrite. Choose another folder with -o, or move that away."
        )


def write_folder(folder: Path, files: Mapping[str, bytes], spared: Iterable[str] = ()) -> None:
    """Write `files`, and remove what an earlier run wrote besides, except `spared` and exports."""
    check_folder(folder, files)
    exported = set(exports_in(folder)) - files.keys()
    _write(folder, files, {*spared, *exported}, exported)


def add_exports(folder: Path, files: Mapping[str, bytes], *, of_its_run: bool) -> None:
    """Write `files` and remove nothing. A run's own files stay as they are.

    With `of_its_run`, the files come from that very run, and differ from its own only by rounding.
    """
    check_folder(folder, files)
    own, exported = _own_files(folder), set(exports_in(folder))
    of_run = own.keys() - exported
    if of_its_run:
        files = {name: content for name, content in files.items() if name not in of_run}
    if clashing := [name for name in files if name in of_run and own[name] != _digest(files[name])]:
        raise InputError(
            f"Output folder {folder} holds another {', '.join(clashing)}, from a run. Choose another with -o."
        )
    _write(folder, files, own, exported | (files.keys() - of_run))


def exports_in(folder: Path) -> list[str]:
    """The exported files that are still as arrayproof wrote them."""
    try:
        listed = set(json.loads((folder / MANIFEST).read_bytes())["exports"])
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return []
    return sorted(listed & _own_files(folder).keys())


def _write(folder: Path, files: Mapping[str, bytes], spared: Iterable[str], exported: set[str]) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        old = _own_files(folder)
        new = {name: old[name] for name in spared if name in old}
        new |= {name: _digest(content) for name, content in files.items()}
        # Until the last file is in place, either version of each is ours: a kill must not orphan one.
        write_atomically(
            {folder / MANIFEST: _manifest(exported, old, new)}
            | {folder / name: content for name, content in files.items()}
        )
        for stale in old.keys() - new.keys():
            (folder / stale).unlink(missing_ok=True)
        write_atomically({folder / MANIFEST: _manifest(exported, new)})
    except OSError as error:
        raise _unwritable(folder, error) from error


def is_own_file(path: Path) -> bool:
    """Whether it is still as arrayproof wrote it."""
    return path.name in _own_files(path.parent)


def _own_files(folder: Path) -> dict[str, str]:
    """The digest, by name, of each file that is still as arrayproof wrote it."""
    try:
        written = {(name, digest) for name, digest in json.loads((folder / MANIFEST).read_bytes())["files"]}
    except (FileNotFoundError, ValueError, KeyError, TypeError):
        return {}
    names = {name for name, _ in written}
    present = {
        (path.name, _digest(path.read_bytes()))
        for path in folder.iterdir()
        if path.name in names and path.is_file() and not path.is_symlink()
    }
    return dict(present & written)


def _manifest(exported: set[str], *generations: Mapping[str, str]) -> bytes:
    files = sorted({entry for digests in generations for entry in digests.items()})
    exports = {"exports": sorted(exported)} if exported else {}
    return (json.dumps({"format": _FORMAT, "files": files, **exports}, indent=1) + "\n").encode()


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _unwritable(folder: Path, error: OSError) -> InputError:
    return InputError(f"Output folder {folder} cannot be written: {error.strerror}. Choose another with -o.")
