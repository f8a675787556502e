"""One known pattern, and writers of it in each program's layout. They share no code with the readers."""

from dataclasses import dataclass

import numpy as np

VOLTS = np.sqrt(376.730313668 / (2 * np.pi))  # r E at a gain of 1, for 1 W
sin, cos = np.sin, np.cos


def stack(*parts):
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def axes(kind, first_deg, second_deg):
    """The direction, and the unit vectors along which each angle grows."""
    a, b = np.radians(first_deg), np.radians(second_deg)
    if kind == "spherical":
        r = stack(sin(a) * cos(b), sin(a) * sin(b), cos(a))
        return r, stack(cos(a) * cos(b), cos(a) * sin(b), -sin(a)), stack(-sin(b), cos(b), 0)
    if kind == "elevation":
        r = stack(cos(a) * sin(b), sin(a), cos(a) * cos(b))
        return r, stack(-sin(a) * sin(b), cos(a), -sin(a) * cos(b)), stack(cos(b), 0, -sin(b))
    r = stack(sin(a), cos(a) * sin(b), cos(a) * cos(b))
    return r, stack(cos(a), -sin(a) * sin(b), -sin(a) * cos(b)), stack(0, cos(b), -sin(b))


@dataclass(frozen=True)
class Antenna:
    """Two unequal Huygens sources with a tilted, elliptical current, and a weak dipole for a back lobe."""

    ellipticity: float = 0.4
    offset: float = 1.0  # of the second source, times the wavenumber
    lag: float = 0.7

    def vector(self, r):
        current = np.array([0.3 + 1j * self.ellipticity, 1, 0.2j])
        moment = current - np.cross(r, np.cross([0, 0, 1], current)) + [0.2, 0, 0.1]
        pair = 1 + 0.6 * np.exp(1j * (self.offset * (r @ [1, 0.5, 0.2]) - self.lag))
        return (moment - r * np.sum(moment * r, axis=-1, keepdims=True)) * pair[..., None]

    def power(self, theta_deg, phi_deg):
        return np.sum(np.abs(self.vector(axes("spherical", theta_deg, phi_deg)[0])) ** 2, axis=-1)

    def mean_power(self, lowest=-1):
        """Over the sphere, of the directions with cos(theta) above `lowest`."""
        nodes, weights = np.polynomial.legendre.leggauss(24)
        theta = np.degrees(np.arccos(lowest + (1 - lowest) * (nodes + 1) / 2))
        return weights @ self.power(theta[:, None], np.arange(0, 360, 10)).mean(axis=1) * (1 - lowest) / 4

    def directivity_dbi(self, lowest=-1):
        peak = self.power(np.arange(0, 50, 1.5)[:, None], np.arange(0, 360, 6)).max()
        return 10 * np.log10(peak / self.mean_power(lowest))

    def parts(self, kind, basis, first, second):
        """Two components whose squares are directivities."""
        r, u, v = axes(kind, first, second)
        field = self.vector(r) / np.sqrt(self.mean_power())
        u, v = np.sum(field * u, axis=-1), np.sum(field * v, axis=-1)
        if basis.startswith("ludwig3"):
            turn = np.radians(second)
            u, v = u * cos(turn) - v * sin(turn), u * sin(turn) + v * cos(turn)
        elif kind == "elevation":
            u, v = v, u
        if basis.endswith("slant"):
            return u * cos(0.5) - v * sin(0.5), u * sin(0.5) + v * cos(0.5)
        return ((u - 1j * v) / 2**0.5, (u + 1j * v) / 2**0.5) if basis.endswith("circular") else (u, v)


def grid(name, step, kind="spherical"):
    """The two angles of each row, the first varying fastest."""
    low = 0 if kind == "spherical" else -90
    first, second = {
        "positive": ((low, low + 180), (0, 360 - step)),
        "closed": ((low, low + 180), (0, 360)),
        "signed": ((low, low + 180), (-180, 180 - step)),
        "circles": ((0, 360 - step), (0, 180)),
        "signed circles": ((-180, 180 - step), (-90, 90)),
        "twice": ((-180, 180), (-180, 180)),
        "front": ((0, 90), (0, 360)) if kind == "spherical" else ((-90, 90), (-90, 90)),
        "signed front": ((-90, 90), (0, 180 - step)) if kind == "spherical" else ((-90, 90), (-90, 90)),
    }[name]
    mesh = np.meshgrid(*(np.arange(start, stop + step / 2, step) for start, stop in (first, second)))
    return mesh[0].ravel(), mesh[1].ravel()


def db(field):
    return 20 * np.log10(np.maximum(np.abs(field), 1e-10))


def rows(columns, separator=" ", form="{:.6g}"):
    return "".join(separator.join(map(form.format, row)) + "\n" for row in np.column_stack(columns).tolist())


CST_BASES = {
    ("spherical", "own"): ("Theta", "Phi  "),
    ("spherical", "circular"): ("Left ", "Right"),
    ("spherical", "slant"): ("Cross", "Copol"),
    ("spherical", "ludwig3"): ("Horiz", "Verti"),
    ("spherical", "ludwig3 circular"): ("Left ", "Right"),
    ("spherical", "ludwig3 slant"): ("Cross", "Copol"),
    ("elevation", "own"): ("Azimu", "Eleva"),
    ("elevation", "circular"): ("Left ", "Right"),
    ("elevation", "slant"): ("Cross", "Copol"),
    ("alpha", "own"): ("Alpha", "Epsil"),
    ("alpha", "circular"): ("Left ", "Right"),
}
CST_QUANTITIES = {
    ("Dir.", "dBi"): db,
    ("Dir.", ""): lambda field: np.abs(field) ** 2,
    ("Gain", "dB"): db,
    ("Grlz", "dB"): db,
    ("E   ", "V/m"): lambda field: np.abs(field) * VOLTS * 0.5**0.5,
    ("E   ", "dB(V/m)"): lambda field: db(field * VOLTS * 0.5**0.5),
    ("V   ", "V"): lambda field: np.abs(field) * VOLTS * 0.5**0.5,
    ("H   ", "A/m"): lambda field: np.abs(field) / 70,
    ("P   ", "W/m2"): lambda field: np.abs(field) ** 2 / 25,
}


def cst(antenna, angles, kind="spherical", basis="own", quantity=("Dir.", "dBi")):
    names = {"spherical": ("Theta", "Phi  "), "elevation": ("Elev.", "Azim."), "alpha": ("Alpha", "Epsi.")}
    u, v = antenna.parts(kind, basis, *angles)
    size, unit = CST_QUANTITIES[quantity], quantity[1]
    header = "".join(f"{name} [deg.]  " for name in names[kind]) + f"Abs({quantity[0]})[{unit:6}]   "
    header += "".join(f"Abs({name})[{unit:6}]  Phase({name})[deg.]  " for name in CST_BASES[kind, basis])
    parts = [part for each in (u, v) for part in (size(each), np.angle(each, deg=True) % 360)]
    body = rows([*angles, size(np.hypot(abs(u), abs(v))), *parts, 0 * angles[0] + 40], "   ")
    return f"{header}Ax.Ratio[dB    ]    \n{'-' * 150}\n{body}"


def _hfss_traces(antenna, angles, form):
    def pair(basis, *names):
        return zip(names, antenna.parts("spherical", basis, *angles), strict=True)

    own = list(pair("own", "Theta", "Phi"))
    total = np.hypot(*(abs(each) for _, each in own))
    if form in ("re im", "ludwig3", "circular"):
        names = {"ludwig3": ("L3X", "L3Y"), "circular": ("LHCP", "RHCP")}
        return {
            f"{part}(rE{name}) [{unit}]": take(each) * VOLTS * scale
            for name, each in (pair(form, *names[form]) if form in names else own)
            for part, take, unit, scale in (("re", np.real, "V", 1), ("im", np.imag, "mV", 1e3))
        }
    phases = {f"ang_deg(rE{name}) [deg]": np.angle(each, deg=True) for name, each in own}
    return {
        "mag phase": {f"mag(rE{name}) [mV]": abs(each) * VOLTS * 1e3 for name, each in own} | phases,
        "dB radians": {f"dB(rE{name}) []": db(each * VOLTS) for name, each in own}
        | {f"cang_rad(rE{name}) [rad]": np.angle(each) for name, each in own},
        "gains phase": {f"dB(RealizedGain{name}) []": db(each) for name, each in own} | phases,
        "dB total": {"dB(GainTotal) []": db(total), "dB(GainPhi) []": db(own[1][1])},
        "linear total": {"DirTotal []": total**2},
        "field total": {"rETotal [V]": total * VOLTS},
        "normalized": {"dB10normalize(GainTotal) []": db(total / 3)},
        "dB10 field": {"dB10(rETotal) []": db(total) / 2},
        "two gains": {f"dB(Gain{name}) []": db(each) for name, each in own},
    }[form]


HFSS_FIELDS = ("re im", "ludwig3", "circular", "mag phase", "dB radians", "gains phase")
HFSS_POWERS = ("dB total", "linear total", "field total", "normalized", "dB10 field", "two gains")


def hfss(antenna, angles, form, layout="long", separator=","):
    """At 2.4 GHz, after another antenna's pattern at 2.2 GHz."""
    both = {2.2: _hfss_traces(Antenna(0, 2, -1), angles, form), 2.4: _hfss_traces(antenna, angles, form)}
    if layout == "long":
        table = {"Freq [MHz]": np.repeat([2200, 2400], len(angles[0])), "Phi [deg]": np.tile(angles[1], 2)}
        table["Theta [deg]"] = np.tile(angles[0], 2)
        table |= {name: np.concatenate([each[name] for each in both.values()]) for name in both[2.4]}
    else:
        names, (down, across) = (
            (("Theta", "Phi"), angles) if layout == "wide" else (("Phi", "Theta"), angles[::-1])
        )
        table = {f"{names[0]} [deg]": down[across == across[0]]}
        for frequency, traces in both.items():
            for name, values in traces.items():
                for at in np.unique(across):
                    table[f"{name} - Freq='{frequency}GHz' {names[1]}='{at:g}deg'"] = values[across == at]
    header = separator.join(f'"{name}"' if separator == "," else name for name in table)
    return f"{header}\n{rows(list(table.values()), separator)}"


def _re_im(*fields):
    return [part for each in fields for part in (each.real, each.imag)]


def feko(antenna, angles, result="Directivity"):
    text = "##File Type: Far field\n##File Format: 8\n** Made up\n"
    for frequency, each in ((2.2e9, Antenna(0, 2, -1)), (2.4e9, antenna)):
        u, v = each.parts("spherical", "own", *angles)
        counts = [len(np.unique(angle)) for angle in angles]
        text += (
            f"\n#Request Name: FF\n#Frequency:   {frequency:.8E}\n#Coordinate System: Spherical\n"
            f"#No. of Theta Samples: {counts[0]}\n#No. of Phi Samples: {counts[1]}\n#Result Type: {result}\n"
            '#No. of Header Lines: 1\n#   "Theta"  "Phi"  "Re(Etheta)"  "Im(Etheta)"  "Re(Ephi)"  "Im(Ephi)"'
            f'  "{result}(Theta)" "{result}(Phi)" "{result}(Total)"\n'
        )
        text += rows(
            [*angles, *_re_im(u * 0.8, v * 0.8), db(u), db(v), db(np.hypot(abs(u), abs(v)))], "  ", "{:.6E}"
        )
    return text


def grasp(antenna, angles, basis="own", conical=False, title="Field data in cuts"):
    u, v = antenna.parts("spherical", basis, *angles)
    code, fields = {"own": (1, (u, v)), "ludwig3 circular": (2, (v, u)), "ludwig3": (3, (u, v))}[basis]
    swept, fixed = angles[::-1] if conical else angles
    text = ""
    for at in np.unique(fixed):
        along = swept[fixed == at]
        text += f"{title}\n{along[0]:g} {along[1] - along[0]:g} {len(along)} {at:g} {code} {1 + conical} 2\n"
        text += rows(_re_im(*(each[fixed == at] for each in fields)), form="{:.6E}")
    return text


def ffd(antenna, angles):
    order = np.lexsort(angles[::-1])
    head = "".join(f"{each.min():g} {each.max():g} {len(np.unique(each))}\n" for each in angles)
    fields = (each[order] * VOLTS for each in antenna.parts("spherical", "own", *angles))
    return f"{head}Frequencies 1\nFrequency 2.4e9\n{rows(_re_im(*fields))}"


def ffs(antenna, angles):
    fields = (each * VOLTS for each in antenna.parts("spherical", "own", *angles))
    head = "// CST Farfield Source File\n3.0\nFarfield\n1\n0 0 0\n0 0 1\n1 0 0\n1\n1\n1\n2.4e9\n"
    counts = " ".join(str(len(np.unique(each))) for each in angles[::-1])
    return f"{head}{counts}\n{rows([*angles[::-1], *_re_im(*fields)])}"


def levels(antenna, angles, as_matrix=False):
    """As a test range lists them."""
    values = 10 * np.log10(antenna.power(*angles)) - 50
    if not as_matrix:
        return "theta_deg;phi_deg;level_dbm\n" + rows([*angles, values], ";")
    theta, phi = map(np.unique, angles)
    return "theta\\phi\t" + rows([phi[None]], "\t") + rows([theta, values.reshape(len(phi), -1).T], "\t")
