"""Validate data against a spec, and put what is wrong in the user's terms."""

import json
import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, TypeVar, get_args

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from arrayproof.core.errors import InputError
from arrayproof.core.text import suggestion
from arrayproof.design.fields import Reading, Spec

SpecT = TypeVar("SpecT", bound=Spec)

_MOST_FAULTS = 8
_EXAMPLES = {
    "frequency": 'frequency = "2.4 GHz" at the top, before any [section]',
    "layout": 'a [layout] section with kind = "linear", count = 8 and spacing = "0.5 lambda"',
    "layout.kind": 'kind = "linear", "grid", "triangular", "cross", "ring" or "table"',
}
# Keys that the loader resolves before validation.
_LOADER_KEYS = {"Design": ["format"], "Element": ["use"]}


def validated(spec: type[SpecT], data: Mapping[str, Any], reading: Reading) -> SpecT:
    """`data` as a `spec`, or an InputError with a line for each fault."""
    try:
        return spec.model_validate(data, context=reading)
    except ValidationError as error:
        faults = error.errors()
    # A list whose only item is bad is reported as too short as well.
    faults = [fault for fault in faults if fault["type"] != "too_short" or not fault["input"]]
    # A mistyped key is the cause of a missing one, so it comes first.
    faults.sort(key=lambda fault: fault["type"] != "extra_forbidden")
    raise InputError("\n".join(_describe(spec, fault) for fault in faults[:_MOST_FAULTS]))


def _describe(root: type[Spec], fault: ErrorDetails) -> str:
    place, kind, found = fault["loc"], fault["type"], fault["input"]
    key = "".join(
        f".{part}" if isinstance(part, str) else f"[{part + 1}]" if step in ("nulls", "masks") else ""
        for step, part in pairwise(("", *place))
    ).lstrip(".")
    if kind == "extra_forbidden":
        return _unknown_key(root, place, key)
    if kind == "missing":
        return f'"{key}" is missing. Add {_EXAMPLES.get(key, "it")}.'
    if kind == "value_error":
        reason = str(fault["ctx"]["error"])
        if not place:
            return f"{reason}."
        if not reason.startswith(("expected", "the comma")):
            return f"{key}: {reason}."
    elif kind == "literal_error":
        choices = re.findall(r"'([^']*)'", fault["ctx"]["expected"])
        return f"{key}: found {_shown(found)}. {suggestion(str(found), choices)}"
    elif kind == "model_type":
        keys = ", ".join(_spec_at(root, place).model_fields)
        reason = f"expected a [section] or {{ key = value }} with the keys {keys}"
    elif kind == "too_short":
        reason = "expected at least one value"
    else:
        reason = fault["msg"].replace("Input should be", "expected").replace("a valid", "a proper")
        reason = re.sub(r"expected (?=greater|less)", "expected a value ", reason)
    return f"{key}: found {_shown(found)}; {reason}."


def _shown(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False, default=str, skipkeys=True)
    return text if len(text) <= 80 else f"{text[:77]}..."


def _unknown_key(root: type[Spec], place: tuple[int | str, ...], key: str) -> str:
    name, section = str(place[-1]), key.removesuffix(str(place[-1])).rstrip(".")
    where = f"in [{section}]" if section else "at the top level"
    homes = [home for home, spec in _sections(root, "") if name in _keys(spec)]
    if homes:
        belongs = " or ".join(
            f"in [{home}]" if home else "at the top, before any [section]" for home in homes
        )
        return f'unknown key "{name}" {where}. It belongs {belongs}.'
    return f'unknown key "{name}" {where}. {suggestion(name, _keys(_spec_at(root, place[:-1])))}'


def _keys(spec: type[Spec]) -> list[str]:
    return [*spec.model_fields, *_LOADER_KEYS.get(spec.__name__, [])]


def _specs_in(annotation: Any) -> Iterator[type[Spec]]:
    for argument in get_args(annotation):
        yield from _specs_in(argument)
    if not get_args(annotation) and isinstance(annotation, type) and issubclass(annotation, Spec):
        yield annotation


def _spec_at(spec: type[Spec], place: tuple[int | str, ...]) -> type[Spec]:
    for part in place:
        if isinstance(part, str):
            spec = next(_specs_in(spec.model_fields[part].annotation))
    return spec


def _sections(spec: type[Spec], name: str) -> Iterator[tuple[str, type[Spec]]]:
    yield name, spec
    for key, field in spec.model_fields.items():
        for inner in _specs_in(field.annotation):
            yield from _sections(inner, f"{name}.{key}".lstrip("."))
