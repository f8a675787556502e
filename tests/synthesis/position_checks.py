"""Designs for the position tests, and their patterns by a plain sum."""

import numpy as np

from arrayproof.design.load import changed, load_design
from arrayproof.formats.tables.elements import load_array
from arrayproof.synthesis.choose import synthesize_array
from arrayproof.workflows.steps.beam import synthesis_model

WAVELENGTH = 299_792_458 / 2.4e9


def design_of(folder, layout, synthesis="", rest="", vary="positions"):
    path = folder / "design.toml"
    path.write_text(
        f'frequency = "2.4 GHz"\nlayout = {{ {layout} }}\nelement = {{ use = "thesis-patch" }}\n{rest}\n'
        f'[synthesis]\nvary = "{vary}"\n{synthesis}\n'
    )
    return load_design(path)


def line(count, spacing=0.5):
    return f'kind = "linear", count = {count}, spacing = "{spacing} lambda"'


def grid(columns, rows, spacing=0.5):
    return f'kind = "grid", count = [{columns}, {rows}], spacing = "{spacing} lambda"'


def run(design, **synthesis):
    design = changed(design, synthesis=synthesis) if synthesis else design
    array = load_array(design)
    return array, synthesize_array(design, array, synthesis_model(design, array))


def level_db(array, u, v=0.0):
    """Relative to all elements adding in phase."""
    x, y = array.positions.T / WAVELENGTH
    field = np.exp(2j * np.pi * (np.multiply.outer(u, x) + np.multiply.outer(v, y))) @ array.weights
    return 20 * np.log10(np.abs(field) / np.abs(array.weights).sum() + 1e-15)


def sidelobe_db(array, mask_deg=None, reach=1.0):
    """Of a broadside line with real weights, out to `reach` in u. A scan to u = s shows up to 1 + s."""
    if mask_deg is not None:
        return level_db(array, np.linspace(np.sin(np.radians(mask_deg / 2)), reach, 8000)).max()
    levels = level_db(array, np.linspace(0, reach, 8000))
    return levels[np.argmax(np.diff(levels) > 0) :].max()


def gaps(array):
    return np.diff(array.positions[:, 0]) / WAVELENGTH
