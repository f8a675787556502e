"""Whether a set's phases fit the positions stated for it, and if not, why.

A source moved by p gains the phase k r.p, so each pattern's phase center says where its element is.
Lengths here are times the wavenumber, and only differences between ports count.
"""

from collections.abc import Sequence

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import Complexes, Floats
from arrayproof.formats.fields.set_index import PortFile
from arrayproof.patterns.models.sampled import moved, phase_center, series_of, sphere_grid

_WAVELENGTH = 2 * np.pi
_WRONG_WITHOUT_CAUSE = _WAVELENGTH / 4  # beyond this, phases are wrong even if no cause is found
_UNITS = {1e3: "mm and m", 100: "cm and m", 10: "mm and cm", 25.4: "mm and inches", 1 / 0.0254: "mm and mil"}


def referred_to_ports(
    ports: Sequence[PortFile], spheres: Sequence[Complexes], origins: Floats, places: Floats, notes: list[str]
) -> list[Complexes]:
    """Each pattern with its phase referred to its own port. `origins` and `places` are (N, 3).

    HFSS refers each to its own port, and CST all to one origin. The phases tell which it is.
    """
    centers = np.array([_center(sphere) for sphere in spheres])
    seen, stated = centers + origins[:, :2], places[:, :2]
    suspect, wrong = _tolerances(_dissimilarity(spheres, centers))
    if_local, if_common = _misfits(seen, 0 * seen), _misfits(seen, stated)
    indexed = ports[0].location is not None
    is_ffd = ports[0].file.suffix.lower() == ".ffd"
    due_local = indexed and is_ffd
    # The format's convention holds unless the phases rule it out: close elements can fit either.
    due, other = (each.max() for each in ((if_local, if_common) if due_local else (if_common, if_local)))
    is_local = due_local != bool(other <= suspect < due or other <= wrong < due)
    if is_ffd and not indexed and len(ports) > 1 and max(due, other) <= suspect:
        notes.append(
            "The phases do not tell whether each pattern is referred to its own port. They were taken to "
            "share one origin; an index would settle it."
        )
    if is_local and not due_local:
        by = "where the index has it" if indexed else "at its element, in name order"
        notes.append(f"The patterns' phases hold no positions, so each was put {by}.")
    if due_local and not is_local:
        notes.append(
            "The patterns' phases already hold the index's positions. They were taken to share one phase "
            "origin, so that the positions are not counted twice."
        )
    misfits = if_local if is_local else if_common
    if misfits.max() > suspect:
        worst = int(np.argmax(_misfits(seen, 0 * seen if is_local else stated, robust=True)))
        cause = misplacement(seen, stated, min(wrong, misfits.max() / 2), of_phases=True)
        finding = (
            f"the phases do not fit the positions: this pattern radiates from "
            f"{misfits[worst] / _WAVELENGTH:.2f} wavelengths beside its element. "
        ) + (cause or "Check that all patterns are of this array, and exported with the same phase origin.")
        if misfits.max() > (wrong if cause else max(wrong, _WRONG_WITHOUT_CAUSE)):
            raise InputError(f"{ports[worst].file}: {finding}")
        notes.append(f"{ports[worst].file.name}: {finding} Strong coupling can also do this.")
    if is_local:
        return list(spheres)
    # The files' common origin need not be the design's.
    shift = np.append(np.median(seen - stated, axis=0), 0)
    return [
        moved(each, origin - at - shift) for each, origin, at in zip(spheres, origins, places, strict=True)
    ]


def misplacement(seen: Floats, stated: Floats, slack: float, *, of_phases: bool = False) -> str:
    """The slip that would turn the design's positions (N, 2) into those `seen`, with its cure; or ""."""
    from scipy.optimize import linear_sum_assignment

    seen, stated = _centered(seen), _centered(stated)

    def fits(guess: Floats) -> bool:
        return bool(_misfits(seen, guess).max() <= slack)

    def ratio(these: Floats, those: Floats) -> float:
        return float(np.linalg.norm(these) / np.maximum(np.linalg.norm(those), 1e-30))

    renumber = "Number the files as the design numbers its elements"
    if of_phases and fits(-stated):
        return (
            "The ports seem to be numbered from the other end, or mirrored; or the fields are of the "
            f"conjugate time convention, exp(-jwt). {renumber}, or export them for exp(+jwt)."
        )
    swapped = [stated[:, ::-1] * signs for signs in ([1, 1], [1, -1], [-1, 1], [-1, -1])]
    for how, guesses in {
        "be mirrored in x": [stated * [-1, 1]],
        "be mirrored in y": [stated * [1, -1]],
        "be turned by 180 degrees": [-stated],
        "have x and y swapped, or to be turned by 90 degrees": swapped,
    }.items():
        if any(map(fits, guesses)):
            return (
                f"The set seems to {how}. Give the design the set's axes" + f". {renumber}" * of_phases + "."
            )
    order = linear_sum_assignment(np.sum((seen[:, None] - stated) ** 2, axis=-1))[1]
    if fits(stated[order]) and (moves := np.flatnonzero(order != np.arange(len(order)))).size:
        return (
            f"The ports seem to be in another order: number {moves[0] + 1} lies at element "
            f"{order[moves[0]] + 1}. {renumber}."
        )
    scale = ratio(seen, stated)
    for factor, units in _UNITS.items():
        if min(abs(scale / factor - 1), abs(scale * factor - 1)) < 0.1 and fits(stated * scale):
            return f"The set is {scale:.3g} times as large as the design: {units} seem to be mixed up."
    respace = "Give the design the spacing at which the set was made."
    if fits(stated * scale):
        twice = " Or the phase origin is counted twice: in the fields, and in the files' Position."
        return f"The set's spacing is {scale:.2f} times the design's. {respace}" + (
            twice if of_phases and abs(scale - 2) < 0.2 else ""
        )
    scales = np.array([ratio(seen[:, axis], stated[:, axis]) for axis in (0, 1)])
    if np.ptp(stated, axis=0).min() > slack and fits(stated * scales):
        return (
            "The set's spacing is {:.2f} times the design's along x, and {:.2f} along y. ".format(*scales)
            + respace
        )
    return ""


def _tolerances(unlike: float) -> tuple[float, float]:
    """How far a phase center may be off before it is suspect, and before it is wrong.

    Coupling and a ground's edges move a center, but also make the patterns unlike. Moved copies of one
    pattern have neither, so they are held tightly. A close pair can move by a tenth of a wavelength and
    stay nearly alike.
    """
    return _WAVELENGTH * (0.01 + unlike / 4), _WAVELENGTH * (0.02 + max(unlike / 2, min(10 * unlike, 0.1)))


def _centered(points: Floats) -> Floats:
    return points - points.mean(axis=0)


def _misfits(seen: Floats, stated: Floats, *, robust: bool = False) -> Floats:
    """The distance of each point from its stated place, once their common offset is taken out."""
    offsets = seen - stated
    return np.linalg.norm(offsets - np.median(offsets, axis=0) if robust else _centered(offsets), axis=1)


def _center(sphere: Complexes) -> Floats:
    """The phase center in x and y, from the stronger of the front and the back."""
    half = len(sphere) // 2
    is_behind = np.linalg.norm(sphere[-half:]) > 2 * np.linalg.norm(sphere[:half])
    return phase_center(sphere[::-1] * [-1, 1] if is_behind else sphere)


def _dissimilarity(spheres: Sequence[Complexes], centers: Floats) -> float:
    """The rms share of a pattern that is not the set's common shape: 0 for moved copies, up to 1."""
    theta, phi = sphere_grid(np.empty((19, 36), complex))
    columns = np.array(
        [
            series_of(moved(sphere, -np.append(center, 0)), np.zeros(3)).on_grid(theta[:, 0], phi)
            * np.sqrt(np.abs(np.sin(theta)))[..., None]
            for sphere, center in zip(spheres, centers, strict=True)
        ]
    ).reshape(len(spheres), -1)
    columns /= np.linalg.norm(columns, axis=1, keepdims=True)
    common = np.linalg.norm(columns, 2) ** 2 / len(spheres)
    return float(np.sqrt(max(1 - common, 0)))
