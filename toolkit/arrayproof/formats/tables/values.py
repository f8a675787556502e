"""From a table's cells to positions and weights."""

import re

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED, Complexes, Floats
from arrayproof.core.text import suggestion
from arrayproof.core.units import meters_per
from arrayproof.design.limits import size_fault
from arrayproof.design.table_spec import TableOptions
from arrayproof.formats.tables.headers import heading_of
from arrayproof.formats.tables.reading import HEADER
from arrayproof.formats.text_table import TextTable

_LINEAR = ("", "lin", "linear", "v", "norm", "normalized", "normalised", "rel", "relative")
_RADIANS = dict.fromkeys(("deg", "degree", "degrees", "°"), np.pi / 180) | dict.fromkeys(
    ("rad", "radian", "radians"), 1.0
)
_WEIGHT_FORMS: tuple[set[str], ...] = (
    set(),
    {"amplitude"},
    {"power"},
    {"phase"},
    {"amplitude", "phase"},
    {"power", "phase"},
    {"real", "imaginary"},
    {"weight"},
    {"weight", "phase"},
)
_KNOWN = (*HEADER.split(","), "amplitude_db", "real", "imag", "weight", "note")


class ElementColumns:
    """A table's columns by role, in SI units."""

    def __init__(self, table: TextTable, options: TableOptions, key: str, frequency: float) -> None:
        if fault := size_fault(len(table.rows), 0, 0, frequency):
            raise InputError(f"{table.path}: {fault}.")
        self.table, self.key, self.frequency = table, key, frequency
        units = dict.fromkeys("xyz", options.length_unit) | {"phase": options.phase_unit}
        units |= dict.fromkeys(("amplitude", "weight"), options.magnitude)
        units["power"] = "db" if options.magnitude == "db" else None
        self.index: dict[str, int] = {}
        self.unit: dict[str, str] = {}
        for index, header in enumerate(table.header):
            heading = heading_of(header)
            # A first column with no name is an index, as pandas and R write it.
            nameless = index > 0 and not header and any(row[index] for _, row in table.rows)
            if nameless or not heading.role:
                # It may hold the weights, so skipping it could give a plausible wrong pattern.
                raise InputError(
                    f'{table.path}: unknown column "{header}". {suggestion(header, _KNOWN)} '
                    'Rename it; a column whose name starts with "note" is skipped. '
                    f"Or name every column in the design, with {key} = {{ columns = [...] }}."
                )
            if heading.role == "amplitude" and re.search(r"[(\[]W[)\]]", header) and not options.magnitude:
                raise InputError(
                    f'{table.path}: the W of "{header}" may mean watts or weights. '
                    f'Set {key} = {{ magnitude = "power" }} for watts, or "linear".'
                )
            if heading.role in self.index:
                earlier = table.header[self.index[heading.role]]
                raise InputError(
                    f'{table.path}: "{earlier}" and "{header}" both give {heading.role}. Keep one.'
                )
            if heading.role != "label":
                self.index[heading.role] = index
                self.unit[heading.role] = heading.unit or units.get(heading.role) or ""
        numbers = table.numbers(list(self.index.values()), complex_column=self.index.get("weight"))
        self.values = {role: np.array(values) for role, values in zip(self.index, numbers, strict=True)}
        for role, values in self.values.items():
            silent = (values == -np.inf) & (self.unit[role] == "db")
            self._refuse(role, ~np.isfinite(values) & ~silent, "expected a finite number")

    def positions(self) -> Floats:
        """(N, 2), in meters. An axis with no column is 0."""
        x, y, z = map(self._length, "xyz")
        if np.ptp(z) > 1e-6 * LIGHT_SPEED / self.frequency:
            raise InputError(
                f"{self.table.path}: the elements differ in z, but the board is flat. "
                "Give positions in x and y."
            )
        return np.column_stack([x, y])

    def _length(self, axis: str) -> Floats:
        if axis not in self.values or not self.values[axis].any():
            return np.zeros(len(self.table.rows))
        scale = meters_per(self.unit[axis], self.frequency)
        if scale is None:
            raise self._unit_fault(
                axis,
                f"{axis}_mm, {axis}_cm, {axis}_m, {axis}_mil, {axis}_in or {axis}_lambda",
                'length_unit = "mm"',
            )
        return self.values[axis] * scale

    def weights(self) -> Complexes | None:
        """(N,), or None for a table of positions alone."""
        form = set(self.index) - set("xyz")
        if form not in _WEIGHT_FORMS:
            names = ", ".join(f'"{self.table.header[self.index[role]]}"' for role in sorted(form))
            raise InputError(
                f"{self.table.path}: the columns {names} do not give the weights in exactly one way. Keep "
                "amplitude and phase, or real and imag, or one complex column named weight."
            )
        if not form:
            return None
        weights = np.ones(len(self.table.rows), dtype=complex)
        if "real" in form:
            weights = self._amplitudes("real") + 1j * self._amplitudes("imaginary")
        for role in form & {"amplitude", "power", "weight"}:
            weights *= self._amplitudes(role)
        if "phase" in form and self.values["phase"].any():
            if "weight" in form:
                self._refuse("weight", weights.imag != 0, "expected a real number beside a phase column")
            if self.unit["phase"] not in _RADIANS:
                raise self._unit_fault("phase", "phase_deg or phase_rad", 'phase_unit = "deg"')
            weights *= np.exp(1j * self.values["phase"] * _RADIANS[self.unit["phase"]])
        return weights

    def _amplitudes(self, role: str) -> Floats | Complexes:
        values, unit = self.values[role], self.unit[role]
        if unit == "db" and role not in ("real", "imaginary"):
            self._refuse(role, (values.imag != 0) | (values.real > 300), "expected a level below 300 dB")
            return 10 ** (values.real / 20)
        if unit not in (*_LINEAR, "power"):
            raise self._unit_fault(role, f"{role} for linear values, or amplitude_db", 'magnitude = "linear"')
        if "power" in (role, unit):
            wrong = (values.real < 0) | (values.imag != 0)
            self._refuse(role, wrong, "expected 0 or more. For decibels, name the column power_db")
            return np.sqrt(values)
        if role == "amplitude" and not unit and values.max() <= 0:
            cure = f'Name the column amplitude_db, or set {self.key} = {{ magnitude = "db" }} or "linear"'
            self._refuse(role, values < 0, f"with none above 0, these look like decibels. {cure}")
        return values

    def _refuse(self, role: str, wrong: np.ndarray, reason: str) -> None:
        if wrong.any():
            raise self.table.fault(int(np.argmax(wrong)), self.index[role], reason)

    def _unit_fault(self, role: str, choices: str, setting: str) -> InputError:
        cause = f'the unknown unit "{self.unit[role]}"' if self.unit[role] else "no unit"
        header = self.table.header[self.index[role]]
        other = "" if self.unit[role] else f"; or give the unit in the design: {self.key} = {{ {setting} }}"
        return InputError(f'{self.table.path}: column "{header}" has {cause}. Name it {choices}{other}.')
