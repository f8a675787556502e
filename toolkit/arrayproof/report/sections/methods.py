"""How the figures were obtained, fit to be quoted."""

from collections.abc import Iterator

import numpy as np

from arrayproof.core import wording
from arrayproof.patterns.metrics.likeness import REACH_DEG
from arrayproof.report.blocks import Paragraph, Section
from arrayproof.results.result import Result

_MODELS = {
    "array-factor": "bare array factor",
    "ideal": "ideal pattern",
    "coupled": "network model of the coupling",
    "embedded": "embedded patterns",
}
_REPAIRED_ON = {
    "embedded": _MODELS["embedded"],
    "residual": "ideal pattern as corrected by the residuals of driven runs",
}


def section(result: Result) -> Section:
    versions = ", ".join(f"{name} {version}" for name, version in result.versions.items())
    rerun = f"Versions: {versions}. The design.toml written with this page reproduces the result."
    return Section("Methods", [Paragraph(" ".join(_sentences(result))), Paragraph(rerun)])


def _weights(result: Result) -> Iterator[str]:
    repair = result.compensation
    if repair:
        yield from _weights(repair.before)
        if repair.vary == "feed":
            yield "The feed's dividers, lengths and input match were then corrected from each full-wave run."
            return
        if repair.vary != "weights":
            model = _MODELS["embedded" if repair.way == "embedded" else "coupled"]
            corrected = "" if repair.way == "embedded" else ", corrected from each full-wave run"
            varied = "positions" if repair.vary == "positions" else "sites"
            yield f"Better {varied} were then sought on the {model}{corrected}."
            return
        if np.array_equal(repair.before.array.weights, result.array.weights):
            yield f"Synthesis on the {_REPAIRED_ON[repair.way]} left the weights as they were."
            return
    synthesis = result.synthesis
    if synthesis is None:
        yield "The weights were taken as the design gives them."
        return
    how = f"(vary: {synthesis['vary']}; method: {synthesis['method']}; solver: {synthesis['solver']})"
    if repair:
        yield f"The weights were then repaired by synthesis on the {_REPAIRED_ON[repair.way]} {how}."
        if repair.difference_db:
            yield (
                "The aim was the ideal pattern of the given weights. The difference from it is the largest "
                f"of the fields' magnitudes, each over its peak, out to {REACH_DEG:g}° from broadside; for a "
                "line, in its plane."
            )
    else:
        yield f"The array was synthesized on the {_MODELS[synthesis['model']]} {how}."
    yield from synthesis["notes"]


def _sentences(result: Result) -> Iterator[str]:
    yield from _weights(result)
    file = result.design.element.pattern
    element = (
        f"element pattern imported from {file.name}"
        if file
        else "cavity model of one patch on an infinite ground"
    )
    yield (
        "The array factor is that of isotropic elements. The ideal pattern multiplies it by the "
        f"{element}, and so leaves out coupling and the board's edges."
    )
    if result.design.layout.arms == "multiplied":
        yield (
            "Every pattern is that of a Mills cross: the product of the two arms' fields, as a correlator "
            "gives it and no passive feed can. Its directivity is a measure of shape, and it has no gain."
        )
        if result.full_wave:
            yield "Each arm was driven on its own. Match and efficiency are the x arm's."
    quality, metal = result.design.simulation.quality, result.design.board.metal
    model = f"the whole board in openEMS at {quality} quality, with {metal} metal"
    if result.imported:
        yield (
            f"The full-wave pattern is the sum of the embedded patterns imported from {result.imported}, "
            "each times its weight as the incident wave. No solver was run here; their error is unknown."
        )
    elif result.characterized:
        yield (
            "The full-wave pattern is the sum of the embedded patterns, each times its weight as the "
            f"incident wave. They and the S-matrix are from FDTD simulations of {model}, one 50 Ω port "
            "driven at a time and the others terminated; a port may be taken from its mirror image."
        )
    elif result.full_wave and result.board.has_network:
        yield (
            f"The full-wave pattern is from an FDTD simulation of {model} and its feed network, driven by "
            "one 50 Ω source in place of the connector."
        )
    elif result.full_wave:
        yield (
            f"The full-wave pattern is from an FDTD simulation of {model} and all 50 Ω ports driven at "
            "once, each by its weight as the incident wave."
        )
    else:
        yield "No full-wave simulation was run."
    if result.full_wave:
        yield (
            "Realized gain counts mismatch and dielectric loss; radiation efficiency is radiated over "
            "accepted power."
        )
    yield (
        f"Patterns are of the total field at {wording.frequency(result.design.frequency)}, in dB from "
        "their own peaks. θ is measured from broadside, and a negative θ in a cut means φ + 180°."
    )
