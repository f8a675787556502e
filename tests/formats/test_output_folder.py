import json
import os
from pathlib import Path

import pytest

from arrayproof import InputError
from arrayproof.formats.output_folder import MANIFEST, check_folder, write_folder


def content(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.name != MANIFEST}


def test_a_rerun_replaces_its_own_files_and_leaves_the_users(tmp_path):
    write_folder(tmp_path, {"kept": b"1", "stale": b"1", "edited": b"1"})
    (tmp_path / "notes").write_bytes(b"mine")
    (tmp_path / "edited").write_bytes(b"mine now")
    write_folder(tmp_path, {"kept": b"2"})
    assert content(tmp_path) == {"kept": b"2", "notes": b"mine", "edited": b"mine now"}


@pytest.mark.parametrize("written_before", [False, True])
def test_a_users_file_is_never_overwritten(tmp_path, written_before):
    if written_before:
        write_folder(tmp_path, {"design.toml": b"ours"})
    (tmp_path / "design.toml").write_bytes(b"mine")
    with pytest.raises(InputError, match=r"design\.toml.*Choose another folder"):
        write_folder(tmp_path, {"cuts.csv": b"", "design.toml": b"ours"})
    assert content(tmp_path) == {"design.toml": b"mine"}


def test_a_link_is_the_users_even_if_it_leads_nowhere(tmp_path):
    (tmp_path / "cuts.csv").symlink_to("gone")
    with pytest.raises(InputError, match=r"cuts\.csv"):
        check_folder(tmp_path, ["cuts.csv"])


@pytest.mark.parametrize("damage", ["", "[1]", '{"files": 3}', '{"files": [["a"]]}'])
def test_a_damaged_manifest_claims_nothing(tmp_path, damage):
    write_folder(tmp_path, {"a": b"1"})
    (tmp_path / MANIFEST).write_text(damage)
    with pytest.raises(InputError, match="will not overwrite"):
        check_folder(tmp_path, ["a"])


def test_a_manifest_reaches_nothing_outside_its_folder(tmp_path):
    folder = tmp_path / "out"
    write_folder(folder, {"a": b"1"})
    (tmp_path / "a").write_bytes(b"1")
    ((_, digest),) = json.loads((folder / MANIFEST).read_text())["files"]
    (folder / MANIFEST).write_text(json.dumps({"format": 1, "files": [["../a", digest]]}))
    write_folder(folder, {"b": b"2"})
    assert (tmp_path / "a").exists()


@pytest.mark.parametrize("name", ["file", "file/below", "x" * 300])
def test_a_place_that_cannot_be_a_folder_is_refused(tmp_path, name):
    (tmp_path / "file").touch()
    with pytest.raises(InputError, match="Choose another with -o"):
        check_folder(tmp_path / name, [])


def test_checking_creates_nothing(tmp_path):
    check_folder(tmp_path / "new" / "folder", ["a"])
    assert not list(tmp_path.iterdir())


def test_a_full_disk_leaves_the_earlier_result_whole(tmp_path, monkeypatch):
    write_folder(tmp_path, {"a": b"1", "b": b"1"})
    room = iter(range(2))

    def fsync(descriptor):
        if next(room, None) is None:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(InputError, match="No space left"):
        write_folder(tmp_path, {"a": b"2", "b": b"2"})
    assert content(tmp_path) == {"a": b"1", "b": b"1"}


def test_a_write_stopped_halfway_can_be_repeated(tmp_path, monkeypatch):
    write_folder(tmp_path, {"a": b"1", "b": b"1"})
    replace = Path.replace

    def stop_at_b(source, target):
        if target.name == "b":
            raise KeyboardInterrupt
        return replace(source, target)

    with monkeypatch.context() as patch:
        patch.setattr(Path, "replace", stop_at_b)
        with pytest.raises(KeyboardInterrupt):
            write_folder(tmp_path, {"a": b"2", "b": b"2"})
    write_folder(tmp_path, {"a": b"3", "b": b"3"})
    assert content(tmp_path) == {"a": b"3", "b": b"3"}
