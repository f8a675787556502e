"""The cases and geometries that ship with the package."""

from pathlib import Path

from arrayproof.core.errors import InputError
from arrayproof.core.text import suggestion

_PACKAGE = Path(__file__).resolve().parents[1]


def _shipped(kind: str) -> dict[str, Path]:
    in_wheel = _PACKAGE / "_shipped" / kind
    folder = in_wheel if in_wheel.is_dir() else _PACKAGE.parents[1] / kind
    return dict(sorted((path.stem, path) for path in folder.glob("*.toml")))


def _find(kind: str, noun: str, name: str) -> Path:
    paths = _shipped(kind)
    if name not in paths:
        raise InputError(f'there is no file or shipped {noun} "{name}". {suggestion(name, paths)}')
    return paths[name]


def case_names() -> list[str]:
    return list(_shipped("cases"))


def case_path(name: str) -> Path:
    return _find("cases", "case", name)


def geometry_names() -> list[str]:
    return list(_shipped("geometries"))


def geometry_path(name: str) -> Path:
    return _find("geometries", "geometry", name)
