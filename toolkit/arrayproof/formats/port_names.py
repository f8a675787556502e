"""The names that files give to ports and sources, and which of them mean the same port."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence

Names = Sequence[str]

_DIGITS = re.compile(r"(\d{1,9})")
_CELL = re.compile(r"\[(\d{1,9})[,;](\d{1,9})\]")  # HFSS's A[row,column]
_NUMBERED = re.compile(r"(\D*)(\d{1,9})")
# What a program or a person calls any port: "Port7" and "Patch7" are one port, "Tx7" and "Rx7" are two.
_ANY_PORT = {"", "p", "port", "e", "el", "elem", "element", "ant", "antenna", "source", "feed"}


def _spelling(name: str) -> str:
    """Without case, blanks, leading zeros, or the `:1` of a first mode, which HFSS writes only sometimes."""
    text = re.sub(r"[\s\"']", "", name).casefold()
    return re.sub(r"(?<![\d.])0+(?=\d)", "", re.sub(r"^(\d+)[.,]0+$", r"\1", text)).removesuffix(":1")


def _port(name: str) -> str:
    """Without the `_T1` of a first terminal too."""
    return _spelling(name).removesuffix("_t1")


def indices(names: Names) -> list[tuple[int, ...]] | None:
    """The numbers that vary among names of one form: (10,) of "A[1,10]cell_1:1" in a row of cells."""
    modal = any(map(is_higher_mode, names))
    pieces = [_DIGITS.split(_spelling(name) + ":1" * (modal and not is_higher_mode(name))) for name in names]
    if len({tuple(each[::2]) for each in pieces}) == 1 and len(pieces[0]) > 1:
        columns = list(zip(*(map(int, each[1::2]) for each in pieces), strict=True))
        varying = [column for column in columns if len(set(column)) > 1] or columns[:1]
        return list(zip(*dict.fromkeys(varying), strict=True))
    ports = list(map(_port, names))
    matches = [_NUMBERED.fullmatch(port) for port in ports]
    stems = {match[1].rstrip("_") for match in matches if match}
    # HFSS calls the copies of Patch "Patch_1", "Patch_2" and so on.
    if stems and all(match or {port} == stems for match, port in zip(matches, ports, strict=True)):
        return [(int(match[2]) if match else 0,) for match in matches]
    return None


def numbers(names: Names) -> list[int] | None:
    """The number of each name, if the names differ in just one."""
    varying = indices(names)
    return [each[0] for each in varying] if varying and len(varying[0]) == 1 else None


def numerical_order(names: Names) -> list[int]:
    """The places of the names, sorted by their numbers; as they stand if they have none."""
    return sorted(range(len(names)), key=(indices(names) or range(len(names))).__getitem__)


def are_bare_numbers(names: Names) -> bool:
    return all(_spelling(name).isdecimal() for name in names)


def is_higher_mode(name: str) -> bool:
    """Such as HFSS's "Port1:2"."""
    return bool(re.fullmatch(r".*:([2-9]|[1-9]\d+)", _spelling(name)))


def _are_generic(names: Names) -> bool:
    return all(re.sub(r"[\W\d_]", "", _port(name)) in _ANY_PORT for name in names)


def _cells(names: Names) -> list[tuple[str, ...]] | None:
    cells = [match.groups() for name in names if (match := _CELL.search(_spelling(name)))]
    return cells if len(cells) == len(names) else None


def places_among(names: Names, known: Names) -> list[int] | None:
    """Where each name stands among the `known`; None unless each finds a place of its own.

    The most literal reading that fits decides: the text, then the cell of an array, then the number.
    """
    readings: list[Callable[[Names], Sequence[Hashable] | None]] = [
        list,
        lambda each: list(map(_spelling, each)),
        lambda each: list(map(_port, each)),
    ]
    if not any(map(is_higher_mode, [*names, *known])):
        readings.append(_cells)
        if (_are_generic(names) or _are_generic(known)) and not (_cells(names) or _cells(known)):
            readings.append(numbers)
    for reading in readings:
        sought, keys = reading(names), reading(known)
        if sought and keys:
            places = {key: place for place, key in enumerate(keys)}
            if len(places) == len(keys) and len(places.keys() & sought) == len(sought):
                return [places[key] for key in sought]
    return None


def repeated(names: Names) -> str | None:
    """A name that is there twice."""
    counts = Counter(map(_spelling, names))
    return next((name for name in names if counts[_spelling(name)] > 1), None)


def mismatch(names: Names, known: Names, owner: str) -> str:
    """Why `names` are not the `known` names, which `owner` has."""
    if (twice := repeated(names)) is not None:
        return f"{listed([twice])} is there twice"
    ours, theirs = set(map(_port, names)), set(map(_port, known))
    strange = [name for name in names if _port(name) not in theirs]
    missing = [name for name in known if _port(name) not in ours]
    causes = [f"{owner} has no {listed(strange)}"] if strange else []
    causes += [f"nothing is given for {listed(missing)}"] if missing else []
    return ", and ".join(causes) or f"{owner} has a name twice"


def listed(names: Names, most: int = 4) -> str:
    """The first few, in quotes."""
    shown = ", ".join('"{}"'.format("".join(filter(str.isprintable, name[:60]))) for name in names[:most])
    return shown + (f" and {len(names) - most} more" if len(names) > most else "")
