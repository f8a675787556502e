"""Whether a board and a probe allow a match, by the sizing model, and which key would make them."""

from collections.abc import Iterator
from dataclasses import replace

from arrayproof.core.numeric import LIGHT_SPEED, MATCHED_DB
from arrayproof.design.element_spec import PROBE_RADIUS
from arrayproof.geometry.board import Substrate
from arrayproof.geometry.elements.patch import Patch
from arrayproof.geometry.elements.sizing import (
    dielectric_wavelength,
    feed_reach,
    is_too_thick,
    matched_bandwidth,
    reflection_db,
    size_patch,
)
from arrayproof.geometry.stock import setting, stock_thicknesses, thin_probe

_WELL_MATCHED_DB = -12.0
_NOTICED_DB = 3.0
# Thicknesses, in wavelengths in the dielectric: where the sizing's fit ends, and where its match does.
_THICKEST_FITTED, _THICKEST_MATCHED = 0.1, 0.17
_RESERVE = 0.8  # of the feed's reach: a cure leaves room for the model's error and for coupling
_CENTERED = 0.02  # of the length: the feed then sees under 1 % of the edge's resistance
_NEAR_EDGE_WAVELENGTHS = 0.05  # a ground that ends within this lowers the resonance
_NARROWEST_BAND = 0.0037  # on thin boards, the resonance is up to half of this from the model's
_RESIZE = "with `length` and `feed_offset` left out"


def default_probe(frequency: float, substrate: Substrate, width: float | None = None) -> float:
    """The usual probe, or a thinner one where that would keep the feed from its matched point. Meters."""
    thin = thin_probe(dielectric_wavelength(frequency, substrate))
    if thin >= PROBE_RADIUS or is_too_thick(frequency, substrate):
        return min(thin, PROBE_RADIUS)
    usual_db, thin_db = (
        reflection_db(frequency, substrate, size_patch(frequency, substrate, radius, width=width))
        for radius in (PROBE_RADIUS, thin)
    )
    return thin if usual_db > max(_WELL_MATCHED_DB, thin_db + _NOTICED_DB) else PROBE_RADIUS


def is_center_fed(patch: Patch) -> bool:
    """The resonant mode has no voltage at the center, so a feed there does not excite it."""
    return abs(patch.feed_offset) < _CENTERED * patch.length


def _electrical_thickness(frequency: float, substrate: Substrate) -> float:
    return substrate.thickness / dielectric_wavelength(frequency, substrate)


def matched_patch(frequency: float, substrate: Substrate, patch: Patch) -> Patch | None:
    """The matched patch of the same width and probe; None where the sizing finds none."""
    if _electrical_thickness(frequency, substrate) > _THICKEST_MATCHED:
        return None
    sized = size_patch(frequency, substrate, patch.probe_radius, width=patch.width)
    return sized if reflection_db(frequency, substrate, sized) <= MATCHED_DB else None


def sizes_to_set(patch: Patch) -> str:
    """The patch's length and feed point as a message asks for them."""
    return f"{setting('length', patch.length)} and {setting('feed_offset', patch.feed_offset)}"


def _matches_easily(frequency: float, substrate: Substrate, radius: float, width: float | None) -> bool:
    if _electrical_thickness(frequency, substrate) > _THICKEST_FITTED:
        return False
    sized = size_patch(frequency, substrate, radius, width=width)
    return abs(sized.feed_offset) < _RESERVE * feed_reach(sized.length, radius)


def _cures(frequency: float, substrate: Substrate, patch: Patch) -> Iterator[str]:
    """Each change after which the model matches with room to spare; the smaller ones first."""
    wavelength = dielectric_wavelength(frequency, substrate)
    radius, thin = patch.probe_radius, thin_probe(wavelength)
    probe = setting("element.probe_radius", thin)
    if thin < radius and _matches_easily(frequency, substrate, thin, patch.width):
        yield f"The probe is too thick for the feed to come near the patch's edge. Set {probe}, {_RESIZE}."
    if not is_too_thick(frequency, substrate):
        usual = size_patch(frequency, substrate).width
        if patch.width > 1.05 * usual and _matches_easily(frequency, substrate, radius, usual):
            narrower = setting("element.width", usual)
            yield f"The patch is too wide: its resistance is low even at its edge. Set {narrower}, {_RESIZE}."
    for thickness in stock_thicknesses(substrate.thickness, wavelength):
        cause = (
            "The board is too thin for its loss: the patch's resistance is low even at its edge."
            if thickness > substrate.thickness
            else "The board is too thick: the patch cannot cancel the inductance of so long a probe."
        )
        other, board = replace(substrate, thickness=thickness), setting("board.thickness", thickness)
        if _matches_easily(frequency, other, radius, patch.width):
            yield f"{cause} Set {board}, {_RESIZE}."
        elif thin < radius and _matches_easily(frequency, other, thin, patch.width):
            yield f"{cause} Set {board} and {probe}, {_RESIZE}."
    for loss in (0.02, 0.01, 0.003):
        other = replace(substrate, loss_tangent=loss)
        if loss < substrate.loss_tangent and _matches_easily(frequency, other, radius, patch.width):
            yield (
                "The board is too lossy: the patch's resistance is low even at its edge. "
                f"Use a laminate with `board.loss_tangent = {loss}` or less, {_RESIZE}."
            )


def board_cure(frequency: float, substrate: Substrate, patch: Patch) -> str:
    """Cause and cure, for a patch that no length and feed point match."""
    start_over = (
        "No one key cures that. Leave the sizes out of [element], and give a low-loss laminate with "
        f"{setting('board.thickness', 0.04 * dielectric_wavelength(frequency, substrate), digits=2)}."
    )
    return next(_cures(frequency, substrate, patch), start_over)


def sizing_cure(frequency: float, substrate: Substrate, patch: Patch) -> str:
    """Cause and cure by the model alone, for a patch that is far from its match."""
    sized = matched_patch(frequency, substrate, patch)
    if sized is None or sized == patch:
        return board_cure(frequency, substrate, patch)
    cause = "The feed is at the patch's center, where it excites no resonance. " * is_center_fed(patch)
    return f"{cause}Set {sizes_to_set(sized)}, or leave both out."


def margin_cause(frequency: float, substrate: Substrate, patch: Patch, margin: float) -> str:
    """A sentence on why the sizing's own patch misses, where the board's edge explains it; else empty."""
    near_edge = margin < _NEAR_EDGE_WAVELENGTHS * LIGHT_SPEED / frequency
    if near_edge and patch == matched_patch(frequency, substrate, patch):
        return f"The sizes are calculated for a large ground, and `board.margin` is {margin * 1e3:.4g} mm. "
    return ""


def foreseen_mismatch(frequency: float, substrate: Substrate, patch: Patch, margin: float) -> str | None:
    """What is known without a solver to keep the patch from a match, with its cure.

    A length or a feed point that is merely off is left to the solver, which knows better than the model.
    """
    if is_too_thick(frequency, substrate):
        return None  # all sizes are the user's, and the model does not hold
    sized = matched_patch(frequency, substrate, patch)
    # A tuned patch may match where the model fails, so beyond its fit the model judges only its own sizes.
    is_own = patch == size_patch(frequency, substrate, patch.probe_radius, width=patch.width)
    is_judged = is_own or _electrical_thickness(frequency, substrate) <= _THICKEST_FITTED
    if is_center_fed(patch) or (sized is None and is_judged):
        return f"Expect a mismatch. {sizing_cure(frequency, substrate, patch)}"
    if patch == sized and (band := matched_bandwidth(substrate, patch)) < _NARROWEST_BAND:
        return (
            f"The patch may be mismatched: at this `board.thickness` its band is {band:.2%} wide, which "
            f"calculated sizes can miss. {margin_cause(frequency, substrate, patch, margin)}"
            "`arrayproof tune` finds the length and feed point that match."
        )
    return None
