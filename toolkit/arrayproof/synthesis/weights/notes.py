"""What a user should know about a synthesis, in plain sentences."""

from arrayproof.core.numeric import Complexes
from arrayproof.design.goal_spec import Goal
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.patterns.goals.judge import null_label
from arrayproof.patterns.records import Metrics
from arrayproof.synthesis.finish import direction_text
from arrayproof.synthesis.reflection import ReflectionLimit
from arrayproof.synthesis.weights.cone_program import LARGEST_NORM
from arrayproof.synthesis.weights.search import Optimum


def why_unmet(goal: Goal, metrics: Metrics, without_nulls_db: float | None) -> str:
    """Which constraint is out of reach, and what can be reached."""
    sentences = []
    for null, measured in zip(goal.nulls, metrics.nulls, strict=True):
        if measured.depth_db > null.depth_db:
            sentences.append(
                f"The null {null_label(null)} cannot reach {null.depth_db:g} dB: these weights give "
                f"{measured.depth_db:.1f} dB. Narrow it, move it away from the beam and any grating lobe, "
                "or add elements."
            )
    limit, reached = goal.sidelobe_db, metrics.sidelobe_db
    if limit is None or reached is None or reached <= limit:
        return " ".join(sentences)
    opening = f"Sidelobes of {limit:g} dB cannot be reached"
    best = f"the lowest are {reached:.2f} dB"
    if without_nulls_db is not None and without_nulls_db <= limit:
        sentences.append(
            f"{opening} together with the nulls: {best}. Relax either; without the nulls it is met."
        )
    elif metrics.grating_lobes:
        lobe = direction_text(metrics.grating_lobes[0])
        sentences.append(
            f"{opening} with a grating lobe at {lobe}: {best}. Reduce the spacing or the steering."
        )
    elif goal.main_lobe_deg is not None:
        sentences.append(
            f"{opening} with a main lobe of {goal.main_lobe_deg:g}°: {best}. "
            "Raise goal.main_lobe_deg or leave it out, or enlarge the array."
        )
    else:
        sentences.append(
            f"{opening} on this layout, even with a wider main lobe: {best}. Add or move elements."
        )
    return " ".join(sentences)


def restrictions(spec: Synthesis) -> str:
    """A sentence to follow `why_unmet`, if the design holds the weights back."""
    keys = spec.restricting_keys + ['vary = "phase"'] * (spec.vary == "phase")
    return f" Or give the weights more freedom: [synthesis] limits them by {', '.join(keys)}." if keys else ""


def reflection_missed(reflection: ReflectionLimit | None, weights: Complexes) -> list[str]:
    if reflection is None or reflection.level_db(weights) <= reflection.limit_db:
        return []
    return [
        f"A total active reflection of {reflection.limit_db:g} dB cannot be reached with this goal: these "
        f"weights give {reflection.level_db(weights):.1f} dB. Relax either, or match the elements better."
    ]


def cautions(optimum: Optimum) -> list[str]:
    notes = []
    if not optimum.converged:
        notes.append("The search ended before it settled, so slightly better weights may exist.")
    if optimum.norm > 0.999 * LARGEST_NORM:
        notes.append(
            "These weights cost 6 dB of gain, the most that synthesis allows. A looser goal costs less."
        )
    return notes
