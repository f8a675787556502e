"""How the figures were obtained, fit to be quoted."""

from collections.abc import Iterator

from arrayproof.report import wording
from arrayproof.report.blocks import Paragraph, Section
from arrayproof.report.outcome import Outcome


def section(outcome: Outcome) -> Section:
    versions = ", ".join(f"{name} {version}" for name, version in outcome.versions.items())
    rerun = f"Versions: {versions}. The design.toml written with this page reproduces the result."
    return Section("Methods", [Paragraph(" ".join(_sentences(outcome))), Paragraph(rerun)])


def _sentences(outcome: Outcome) -> Iterator[str]:
    if account := outcome.synthesis:
        model = "bare array factor" if account["model"] == "array-factor" else "ideal pattern"
        yield (
            f"The array was synthesized on the {model} (vary: {account['vary']}; method: "
            f"{account['method']}; solver: {account['solver']})."
        )
        yield from account["notes"]
    else:
        yield "The weights were taken as the design gives them."
    yield (
        "The array factor is that of isotropic elements. The ideal pattern multiplies it by the cavity "
        "model of one patch on an infinite ground, and so leaves out coupling and the board's edges."
    )
    if outcome.design.layout.arms == "multiplied":
        yield (
            "Every pattern is that of a Mills cross: the product of the two arms' fields, as a correlator "
            "gives it and no passive feed can. Its directivity is a measure of shape, and it has no gain."
        )
        if outcome.full_wave:
            yield "Each arm was driven in a run of its own. Match and efficiency are the x arm's."
    if outcome.full_wave:
        yield (
            "The full-wave pattern is from an FDTD simulation of the whole board in openEMS at "
            f"{outcome.design.simulation.quality} quality, with lossless metal and all 50 Ω ports driven at "
            "once, each by its weight as the incident wave. Realized gain counts mismatch and dielectric "
            "loss; radiation efficiency is radiated over accepted power."
        )
    else:
        yield "No full-wave simulation was run."
    yield (
        f"Patterns are of the total field at {wording.frequency(outcome.design.frequency)}, in dB from "
        "their own peaks. θ is measured from broadside, and a negative θ in a cut means φ + 180°."
    )
