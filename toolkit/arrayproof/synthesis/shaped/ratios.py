"""The limits of a search for weights that are no levels of the pattern."""

import numpy as np

from arrayproof.core.numeric import Complexes, Floats, wavenumber
from arrayproof.patterns.aperture import line_axis
from arrayproof.patterns.goals.judge import FRONT_TO_BACK, GAIN, REFLECTION
from arrayproof.patterns.interface import ArrayModel
from arrayproof.patterns.sky import to_angles
from arrayproof.synthesis.problem import SynthesisProblem
from arrayproof.synthesis.shaped.lagrangian import PowerRatio

SUPERDIRECTIVITY = "the bound on superdirective weights"
_LEAST_VISIBLE = 0.25  # as for a pencil beam, 6 dB
_SPARE_DB = 0.05
_BOARD_WORTH = 1.5  # the patch and the board set most of these, so a miss is not worth the pattern


def _visible_rows(model: ArrayModel) -> Complexes:
    """|rows w|^2 is the array factor's power in the visible region, over that of one element."""
    from scipy.special import j1

    apart = (
        wavenumber(model.frequency) * np.linalg.norm(model.positions[:, None] - model.positions, axis=-1)
        + 1e-9
    )
    gram = 2 * j1(apart) / apart if line_axis(model.positions) is None else np.sinc(apart / np.pi)
    shares, modes = np.linalg.eigh(gram)
    return np.asarray(np.sqrt(shares.clip(0))[:, None] * modes.T, complex)


def power_ratios(problem: SynthesisProblem, beam: Floats) -> list[PowerRatio]:
    """`beam` (2,) is where the peak lies, in u-v."""
    model, goal, rows, least = problem.model, problem.goal, _visible_rows(problem.model), _LEAST_VISIBLE
    if problem.own is not None:
        least = (
            0.8 * float(np.linalg.norm(rows @ problem.own.weights) / np.linalg.norm(problem.own.weights)) ** 2
        )
    ratios = [PowerRatio(SUPERDIRECTIVITY, float(np.sqrt(least)), rows)]
    if (reflection := problem.reflection) is not None:
        ratios.append(PowerRatio(REFLECTION, reflection.scattering, reflection.target, _BOARD_WORTH))
    if not problem.is_full_wave:
        return ratios
    theta, phi = to_angles(beam)
    ahead = model.response(theta, phi)
    if goal.min_gain_dbi is not None:
        ratios.append(PowerRatio(GAIN, 10 ** ((goal.min_gain_dbi + _SPARE_DB) / 20), ahead, _BOARD_WORTH))
    if goal.min_front_to_back_db is not None:
        ahead = ahead * 10 ** (-(goal.min_front_to_back_db + _SPARE_DB) / 20)
        for behind in (model.response(np.pi - theta, phi + turn) for turn in (0, np.pi)):
            ratios.append(PowerRatio(FRONT_TO_BACK, behind, ahead, _BOARD_WORTH))
    return ratios
