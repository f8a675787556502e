"""What the headers of a pattern's table mean: CST's, HFSS's, FEKO's, a test range's and our own."""

import math
import re
from dataclasses import dataclass

from arrayproof.core.text import by_word
from arrayproof.core.units import HERTZ, plain

_ANGLES = by_word(
    theta="theta th θ ϑ",
    phi="phi ph φ ϕ",
    elevation="elevation elev eleva el",
    azimuth="azimuth azim azimu az",
    alpha="alpha",
    epsilon="epsilon epsi epsil",
)
_ANY_ANGLE = {"angle", "angles", "ang", "position", "pos", "rotation", "turntable", "rotor", "scan", "cut"}
_COMPONENTS = _ANGLES | by_word(
    total="total tot",
    horizontal="horiz horizontal l3x",
    vertical="verti vertical l3y",
    left="left lhcp lhc",
    right="right rhcp rhc",
    co="co copol copolar",
    cross="cross crosspol crosspolar xpol cx",
    x="x",
    y="y",
    z="z",
)
_PARTS = by_word(phase="phase ang cang angle arg pha", real="re real", imaginary="im imag imaginary")
# In the order in which one word outranks another: `Realized Gain`, `mag(GainTotal)`.
_QUANTITIES = by_word(
    realized="realized realised realizedgain grlz rlzd",
    gain="gain",
    directivity="dir directivity",
    field="e efield",
    power="power p pwr rcs",
    amplitude="amplitude amp ampl magnitude s21 s12 voltage field h",
    level="level pattern signal rssi",
)
_HFSS_NAME = re.compile(
    r"(realizedgain|gain|dir|re|e)(total|theta|phi|[lr]hcp|l3[xy]|copolar|crosspolar|[xyzθφ])"
)
_VOLTS = {"v": 1.0, "mv": 1e-3, "uv": 1e-6, "μv": 1e-6, "nv": 1e-9, "kv": 1e3}
_UNIT = re.compile(
    r"db(i|ic|d|m|w|c|sm|[mμu]?v)?|deg(rees?)?|°|rad(ians?)?|[kmgt]?hz|[mμunk]?v|m?w|lin(ear)?"
)
_NUMBER = r"[-+]?\d+(?:[.,]\d+)?(?:e[-+]?\d+)?"
_FREQUENCY = re.compile(rf"(?:(?<![a-z])f(?:req[a-z]*)?\s*=\s*'?)?(?<![\d.])({_NUMBER})[ _]?([kmgt]?hz)'?")
_PLANE = re.compile(rf"(?<![a-z])({'|'.join(_ANGLES)})[ _]*=?\s*'?({_NUMBER})\s*(deg|°|rad)?'?")
_NAMED_PLANE = re.compile(r"(?<![a-z])(e|h|xz|yz)[-_ ]?plane")
_PLANES_DEG = {"e": 90.0, "h": 0.0, "xz": 0.0, "yz": 90.0}  # our patches are polarized along y
_SETTING = re.compile(r"[$\w]+='[^']*'")


@dataclass(frozen=True)
class Column:
    """An axis, or values. What the header does not say is empty."""

    header: str
    axis: str = ""  # the name of an angle, "angle" or "frequency"
    component: str = ""
    part: str = "size"  # or "phase", "real", "imaginary"
    quantity: str = ""
    unit: str = ""
    decade_db: float | None = None  # where the header says whether it is 10 log or 20 log
    is_normalized: bool = False
    fixed: tuple[tuple[str, float], ...] = ()  # the angle and the frequency of a column in a wide table
    settings: str = ""  # of a parameter sweep
    names_polarized_plane: bool = False  # E or H

    @property
    def is_db(self) -> bool:
        return self.unit.startswith("db")

    @property
    def volts(self) -> float | None:
        """Of its unit, or of 0 dB."""
        return _VOLTS.get(self.unit.removeprefix("db"))

    @property
    def may_have_thousands(self) -> bool:
        """No angle, phase or level in decibels does."""
        return self.axis == "frequency" or not (self.axis or self.is_db or self.part == "phase")

    @property
    def states_linear(self) -> bool:
        """A solver writes empty brackets for a ratio."""
        return not self.is_db and bool(self.unit or re.search(r"\[\s*\]", self.header))


def is_unit(word: str) -> bool:
    return bool(_UNIT.fullmatch(plain(word)))


def frequency_in(text: str) -> float | None:
    """The first that is written with its unit, in hertz."""
    match = _FREQUENCY.search(plain(text))
    return float(match[1].replace(",", ".")) * HERTZ[match[2]] if match else None


def column_of(header: str) -> Column:
    """Of a header such as `Abs(Theta)[dBi]`, `angle_deg` or `dB(GainTotal) [] - Freq='2GHz' Phi='0deg'`."""
    text, fixed = plain(header), {}
    if frequency := frequency_in(text):
        fixed["frequency"], text = frequency, _FREQUENCY.sub(" ", text)
    for name, value, unit in _PLANE.findall(text):
        fixed[_ANGLES[name]] = float(value.replace(",", ".")) * (180 / math.pi if unit == "rad" else 1)
    if plane := _NAMED_PLANE.search(text):
        fixed.setdefault("phi", _PLANES_DEG[plane[1]])
    text = _NAMED_PLANE.sub(" ", _PLANE.sub(" ", text))
    settings = " ".join(_SETTING.findall(text))
    text = re.sub(r"^abs\(v\)", "e ", re.sub(r"\s+(?=[)\]])", "", _SETTING.sub(" ", text)))
    text = re.sub(r"db\(([mμu]?v)(/m)?\)", r"db\1", text)
    text = re.sub(r"\b([mk] [vw]|d bi?|[kmg] hz)\b", lambda unit: unit[0].replace(" ", ""), text)
    scaled = re.search(r"db(10|20)", text)
    text = re.sub(r"db(10|20)", "db ", text)
    text = re.sub(r"(?<![a-z])(co|cross|x)[-_ ]pol[a-z]*", r"\1pol", re.sub(r"(?<=[vaw])/m2?", "", text))
    words: list[str] = []
    for word in re.findall(r"[^\W_]+|°", text):
        joined = _HFSS_NAME.fullmatch(word)
        words += ["e" if joined[1] == "re" else joined[1], joined[2]] if joined else [word]
    units = [word for word in words if _UNIT.fullmatch(word)]
    words = [word for word in words if word not in units]
    # `dB(rETotal) [mV]` is in decibels, and `ang_deg(rEPhi) [rad]` in what its brackets say.
    unit = next((each for each in reversed(units) if each.startswith("db")), units[-1] if units else "")
    if not fixed and (axis := _axis(words, unit)):
        return Column(header, axis, unit=unit)
    if any("ratio" in word for word in words):
        return Column(header, part="")
    quantity = next((meaning for word, meaning in _QUANTITIES.items() if word in words), "")
    is_angle = unit.startswith(("deg", "rad", "°"))
    return Column(
        header,
        component=next((_COMPONENTS[word] for word in words if word in _COMPONENTS), ""),
        part=next((_PARTS[word] for word in words if word in _PARTS), "phase" if is_angle else "size"),
        quantity=quantity,
        unit=unit,
        decade_db=float(scaled[1]) if scaled else None,
        is_normalized=any(word.startswith("norm") for word in words),
        fixed=tuple(sorted(fixed.items())),
        settings=settings,
        names_polarized_plane=plane is not None and len(plane[1]) == 1,
    )


def _axis(words: list[str], unit: str) -> str:
    words = [word for word in words if word != "in"]
    if (unit in HERTZ or not unit) and words in (["f"], ["freq"], ["frequency"]):
        return "frequency"
    if unit and not unit.startswith(("deg", "rad", "°")):
        return "frequency" if unit in HERTZ else ""
    named = [word for word in words if word not in _ANY_ANGLE]
    if named and all(word in _ANGLES for word in named):
        return _ANGLES[named[0]]
    is_other = any(word in _PARTS or word in _QUANTITIES or word in _COMPONENTS for word in named)
    return "angle" if (words or unit) and not is_other and (unit or not named) else ""
