"""What workbooks, MATLAB, NumPy and JSON files hold. Nothing is unpickled or evaluated."""

import json
import math
import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.text import MAX_FILE_BYTES, read_bytes, read_text, suggestion

_MAX_NUMBERS = 2_000_000
_HDF5_MARK, _HDF5_START = b"\x89HDF", 512  # a MAT-file of version 7.3 is HDF5 behind a header
_NOT_NUMBERS = np.array(None)  # stands for a struct, cell array or object

Variables = dict[str, np.ndarray]


def sheet_texts(path: Path, name: str | None) -> dict[str, str]:
    """Each filled worksheet, or the one named, as tab-separated text."""
    from openpyxl import load_workbook

    with _opened(path) as stream, warnings.catch_warnings():
        warnings.simplefilter("ignore")  # about styles and extensions
        book = load_workbook(stream, read_only=True, data_only=True)
        wanted = _chosen(path, None if name is None else [name], [sheet.title for sheet in book.worksheets])
        texts = {title: text for title in wanted if (text := _cells_text(path, book[title])).strip()}
    if not texts:
        empty = "the workbook" if name is None else f'the sheet "{name}"'
        raise InputError(f"{path}: {empty} is empty. Put the table in it, and save it again.")
    return texts


def read_variables(path: Path, names: Sequence[str] | None) -> Variables:
    """The named arrays of a .mat, .npy, .npz or .json file, or those of them in `names`."""
    suffix = path.suffix.lower()
    with _opened(path) as stream:
        if suffix == ".json":
            variables = _json(path)
        elif suffix != ".mat":
            variables = _numpy(path, stream, names)
        elif _HDF5_MARK in (stream.getvalue()[at : at + 4] for at in (0, _HDF5_START)):
            variables = _hdf5(path, stream, names)
        else:
            variables = _matlab(path, stream, names)
    variables = {name: variables[name] for name in _chosen(path, names, list(variables))}
    _check_count(path, sum(values.size for values in variables.values()))
    return variables


@contextmanager
def _opened(path: Path) -> Iterator[BytesIO]:
    stream = BytesIO(read_bytes(path))
    if not stream.getvalue().strip():
        raise InputError(f"{path}: the file is empty. Save the table in it again.")
    try:
        if stream.getvalue().startswith(b"PK"):
            with zipfile.ZipFile(stream) as archive:
                if sum(member.file_size for member in archive.infolist()) > MAX_FILE_BYTES:
                    raise InputError(
                        f"{path}: unpacked, the file is over the limit of {MAX_FILE_BYTES // 10**6} MB. "
                        "Save the table alone."
                    )
            stream.seek(0)
        yield stream
    except InputError:
        raise
    except Exception as error:  # each library has many kinds of error for a damaged file
        pickled = "pickle" in str(error)
        cause = "it holds no plain array, and Python objects are never loaded" if pickled else error
        raise InputError(
            f"{path}: cannot read this as a {path.suffix} file ({cause}). "
            "Save it again with plain numbers, or as CSV."
        ) from None


def _chosen(path: Path, names: Sequence[str] | None, known: list[str]) -> Sequence[str]:
    for name in names or ():
        if name not in known:
            raise InputError(f'{path}: there is no "{name}" in it. {suggestion(name, known)}')
    return names or known


def _check_count(path: Path, count: int) -> None:
    if count > _MAX_NUMBERS:
        raise InputError(f"{path}: it holds over the limit of {_MAX_NUMBERS:,} values. Save the table alone.")


def _cells_text(path: Path, sheet: Any) -> str:
    sheet.reset_dimensions()  # some writers state them wrongly
    rows, count = [], 0
    for row in sheet.iter_rows(values_only=True):
        count += len(row)
        _check_count(path, count)
        rows.append(["" if cell is None else " ".join(str(cell).split()) for cell in row])
    width = max((index + 1 for row in rows for index, cell in enumerate(row) if cell), default=0)
    _check_count(path, width * sum(map(any, rows)))
    return "\n".join("\t".join((row + [""] * width)[:width]) if any(row) else "" for row in rows)


def _json(path: Path) -> Variables:
    content = json.loads(read_text(path))
    named = content if isinstance(content, dict) else {"": content}
    for key in ("elements", ""):
        rows = named.get(key)
        if isinstance(rows, list) and rows and isinstance(rows[0], dict):
            del named[key]
            columns = dict.fromkeys(name for row in rows for name in row)
            named |= {name: [row.get(name, "") for row in rows] for name in columns}
    return {name: np.array(values) for name, values in named.items()}


def _numpy(path: Path, stream: BytesIO, names: Sequence[str] | None) -> Variables:
    content = np.load(stream, allow_pickle=False)
    if not isinstance(content, np.ndarray):
        return {name: content[name] for name in _chosen(path, names, content.files)}
    return {name: content[name] for name in content.dtype.names} if content.dtype.names else {"": content}


def _matlab(path: Path, stream: BytesIO, names: Sequence[str] | None) -> Variables:
    from scipy.io import loadmat, whosmat

    listed = {name: (shape, kind) for name, shape, kind in whosmat(stream)}
    wanted = _chosen(path, names, list(listed))
    _check_count(path, sum(math.prod(listed[name][0]) for name in wanted))
    plain = [name for name in wanted if listed[name][1] not in ("struct", "cell", "sparse", "object")]
    content = loadmat(stream, variable_names=plain)
    return {name: content.get(name, _NOT_NUMBERS) for name in wanted}


def _hdf5(path: Path, stream: BytesIO, names: Sequence[str] | None) -> Variables:
    import h5py

    variables: Variables = {}
    with h5py.File(stream, "r") as file:
        for name in _chosen(path, names, [name for name in file if not name.startswith("#")]):
            item = file[name]
            kind = item.attrs.get("MATLAB_class", b"double")
            if kind == b"char" or item.attrs.get("MATLAB_empty"):
                variables[name] = np.array("")
            elif not isinstance(item, h5py.Dataset) or "MATLAB_object_decode" in item.attrs:
                variables[name] = _NOT_NUMBERS
            else:
                _check_count(path, item.size + sum(values.size for values in variables.values()))
                values = np.asarray(item[()]).T  # MATLAB stores column by column
                variables[name] = values["real"] + 1j * values["imag"] if values.dtype.names else values
    return variables
