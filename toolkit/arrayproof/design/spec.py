"""The design file as frozen objects. Lengths are meters, frequencies hertz, angles degrees."""

import math
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

import numpy as np
from pydantic import Field, model_validator

from arrayproof.design.fields import (
    ANY_CASE,
    LOW_AND_HIGH,
    ONE_OR_MORE,
    Angle,
    Azimuth,
    Count,
    Distance,
    Frequency,
    Length,
    Level,
    Number,
    Size,
    Spec,
)
from arrayproof.design.limits import MAX_GAP_WAVELENGTHS, size_fault
from arrayproof.design.numeric import LIGHT_SPEED, Floats
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.design.table_spec import TableOptions
from arrayproof.design.tolerance_spec import Tolerance

FORMAT = 1
PROBE_RADIUS = 0.5e-3
_WIDEST_BAND = 0.1

Quality = Literal["draft", "standard", "fine"]
Launcher = Literal["auto", "executable", "bindings"]
TaperKind = Literal[
    "uniform",
    "chebyshev",
    "taylor",
    "triangular",
    "binomial",
    "hann",
    "hamming",
    "blackman",
    "blackman-harris",
    "kaiser",
    "gaussian",
    "cosine",
    "tukey",
]

_LAYOUT_KEYS = {
    "linear": ("count", "spacing"),
    "grid": ("count", "spacing"),
    "cross": ("count", "spacing", "arms"),
    "ring": ("count", "spacing", "radius"),
    "table": ("file", "read"),
}
_TAPER_DEFAULTS: dict[str, dict[str, float]] = {
    "chebyshev": {"sidelobe_db": -30},
    "taylor": {"sidelobe_db": -30, "nbar": 4},
    "kaiser": {"beta": 3},
    "gaussian": {"sigma": 0.5},
    "cosine": {"power": 1},
    "tukey": {"fraction": 0.5},
}
_TAPER_ALIASES = {
    "dolph": "chebyshev",
    "dolph-chebyshev": "chebyshev",
    "hanning": "hann",
    "bartlett": "triangular",
}


def finer_than(quality: Quality) -> Quality | None:
    """The next quality, if there is one."""
    order = get_args(Quality)
    return next(iter(order[order.index(quality) + 1 :]), None)


class Layout(Spec):
    """`count` and `spacing` hold one value for both axes, or x and y. For rings: one value a ring."""

    kind: Annotated[Literal["linear", "grid", "cross", "ring", "table"], ANY_CASE]
    count: Annotated[tuple[Count, ...], ONE_OR_MORE] = ()
    spacing: Annotated[tuple[Size, ...], ONE_OR_MORE] = ()
    radius: Annotated[tuple[Distance, ...], ONE_OR_MORE] = ()
    file: Path | None = None
    read: TableOptions | None = None
    arms: Annotated[Literal["summed", "multiplied"], ANY_CASE] | None = None  # of a cross; None is summed
    unused: Annotated[Literal["terminated", "removed"], ANY_CASE] = "terminated"

    @property
    def counts(self) -> tuple[int, int]:
        """Elements along x and y, of a line, grid or cross."""
        return self.count[0], 1 if self.kind == "linear" else self.count[-1]

    @property
    def pitches(self) -> tuple[float, float]:
        """Spacing along x and y, of a line, grid or cross. A lone element needs none."""
        return (self.spacing[0], self.spacing[-1]) if self.spacing else (0.0, 0.0)

    @property
    def radii(self) -> tuple[float, ...]:
        """Each ring's radius: as given, or such that its neighbors are `spacing` apart."""
        return self.radius or tuple(
            self.spacing[0] / (2 * math.sin(math.pi / count)) if count > 1 else 0.0 for count in self.count
        )

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        keys = _LAYOUT_KEYS[self.kind]
        for key in ("count", "spacing", "radius", "file", "read", "arms"):
            if getattr(self, key) and key not in keys:
                raise ValueError(
                    f'"{key}" does not go with kind = "{self.kind}", which takes {", ".join(keys)}'
                )
        if self.kind == "table":
            if self.file is None:
                raise ValueError('"file" is missing. Add one, such as file = "elements.csv"')
        elif not self.count:
            raise ValueError('"count" is missing. Add one, such as count = 9')
        elif self.kind == "ring":
            self._check_rings()
        else:
            self._check_axes()
        return self

    def _check_rings(self) -> None:
        if bool(self.radius) == bool(self.spacing):
            raise ValueError('a ring takes either "radius" or "spacing" (between neighbors)')
        if len(self.spacing) > 1:
            raise ValueError('rings take one "spacing". To size each ring, give "radius" a list')
        if self.radius and len(self.radius) != len(self.count):
            raise ValueError('"radius" needs one value for each ring in "count"')

    def _check_axes(self) -> None:
        most, expected = (1, "one value") if self.kind == "linear" else (2, "one value, or two for x and y")
        for key, values in (("count", self.count), ("spacing", self.spacing)):
            if len(values) > most:
                raise ValueError(f'"{key}" has {len(values)} values; kind = "{self.kind}" takes {expected}')
        if not self.spacing and max(self.count) > 1:
            raise ValueError('"spacing" is missing. Add one, such as spacing = "0.5 lambda"')
        if self.kind == "cross" and not all(count % 2 for count in self.count):
            raise ValueError('the arms of a cross share a center element, so "count" must be odd')


class Element(Spec):
    length: Size | None = None
    width: Size | None = None
    feed_offset: Length | None = None
    probe_radius: Size = PROBE_RADIUS
    pattern: Path | None = None  # a far-field file, in place of the cavity model


class BoardSpec(Spec):
    permittivity: Annotated[Number, Field(ge=1, le=100)] = 4.3
    loss_tangent: Annotated[Number, Field(ge=0, le=0.2)] = 0.025
    thickness: Size = 1.6e-3
    margin: Distance = 4.8e-3
    metal: Annotated[Literal["lossless", "copper"], ANY_CASE] = "lossless"


class Steer(Spec):
    theta: Annotated[Angle, Field(ge=-90, le=90)] = 0.0
    phi: Azimuth = 0.0

    @property
    def uv(self) -> Floats:
        """The beam's place in the u-v plane."""
        theta, phi = np.radians([self.theta, self.phi])
        return np.sin(theta) * np.array([np.cos(phi), np.sin(phi)])

    def turned(self, theta: float) -> Self:
        """Another beam in the same plane."""
        return self.model_copy(update={"theta": theta})


class Taper(Spec):
    """The parameters of its kind are filled in; the others are None."""

    kind: TaperKind
    sidelobe_db: Level | None = None
    nbar: Annotated[Count, Field(le=100)] | None = None
    beta: Annotated[Number, Field(ge=0, le=50)] | None = None
    sigma: Annotated[Number, Field(ge=0.05, le=100)] | None = None
    power: Annotated[Number, Field(ge=0, le=20)] | None = None
    fraction: Annotated[Number, Field(ge=0, le=1)] | None = None

    @model_validator(mode="before")
    @classmethod
    def _with_defaults(cls, data: Any) -> Any:
        data = {"kind": data} if isinstance(data, str) else data
        if not isinstance(data, dict) or not isinstance(data.get("kind"), str):
            return data
        kind = data["kind"].strip().lower().replace("_", "-")
        kind = _TAPER_ALIASES.get(kind, kind)
        given = {key: value for key, value in data.items() if value is not None}
        return {**_TAPER_DEFAULTS.get(kind, {}), **given, "kind": kind}

    @model_validator(mode="after")
    def _fits_its_kind(self) -> Self:
        keys = _TAPER_DEFAULTS.get(self.kind, {})
        for key, value in self:
            if key != "kind" and value is not None and key not in keys:
                takes = ", ".join(keys) or "no parameter"
                raise ValueError(f'"{key}" does not go with a {self.kind} taper, which takes {takes}')
        return self


class Excitation(Spec):
    steer: Steer = Steer()
    taper: Taper | None = None
    weights: Path | None = None  # a file of final weights, for the layout's elements
    read: TableOptions | None = None

    @model_validator(mode="after")
    def _weights_stand_alone(self) -> Self:
        if self.weights and self.taper:
            raise ValueError('the weights in a file are final. Remove "taper" or "weights"')
        if self.read and not self.weights:
            raise ValueError('"read" goes with "weights". For an element table, put it in [layout]')
        return self


class Null(Spec):
    theta: Annotated[Angle, Field(ge=-90, le=90)]
    phi: Azimuth | None = None
    width: Annotated[Angle, Field(ge=0, lt=180)] = 0.0
    depth_db: Level


class Goal(Spec):
    """With `cuts` None: phi = 0 and 90, or the one cut along an array that lies on a line."""

    sidelobe_db: Level | None = None
    main_lobe_deg: Annotated[Angle, Field(gt=0, lt=180)] | None = None
    cuts: Annotated[tuple[Azimuth, ...], Field(min_length=1), ONE_OR_MORE] | None = None
    region: Annotated[Literal["cuts", "visible"], ANY_CASE] = "cuts"
    nulls: Annotated[tuple[Null, ...], ONE_OR_MORE] = ()
    # Theta of the beam, in the plane of the steering's phi.
    scan_deg: Annotated[tuple[Annotated[Angle, Field(gt=-90, lt=90)], ...], LOW_AND_HIGH] | None = None


class Shared(Spec):
    """A second subarray, on the sites that the first leaves."""

    frequency: Frequency | None = None  # the first subarray's
    element: Element | None = None  # the first subarray's, or sized for another frequency
    steer: Steer = Steer()
    goal: Goal | None = None


class Simulation(Spec):
    quality: Annotated[Quality, ANY_CASE] = "standard"
    launcher: Annotated[Launcher, ANY_CASE] = "auto"
    # Further frequencies at which the goal must hold. None shows two nearby ones, which are not judged.
    frequencies: Annotated[tuple[Frequency, ...], Field(max_length=20), ONE_OR_MORE] | None = None
    converge: bool = False  # measure the error with a run of the next quality
    characterization: Path | None = None  # stands in for the solver


class Design(Spec):
    title: str = ""
    frequency: Frequency
    layout: Layout
    element: Element = Element()
    board: BoardSpec = BoardSpec()
    excitation: Excitation = Excitation()
    goal: Goal | None = None
    synthesis: Synthesis | None = None
    shared: Shared | None = None
    simulation: Simulation = Simulation()
    tolerance: Tolerance = Tolerance()

    @property
    def may_list_weights(self) -> bool:
        """Whether a user's file may give the weights, rather than the taper and the steering."""
        return self.layout.kind == "table" or self.excitation.weights is not None

    def second_subarray(self) -> "Design":
        """The other half of a shared aperture, as a design of its own on the same sites."""
        assert self.shared is not None
        frequency = self.shared.frequency or self.frequency
        element = (
            self.element if frequency == self.frequency else Element(probe_radius=self.element.probe_radius)
        )
        own = {
            "title": ": ".join(filter(None, (self.title, "second subarray"))),
            "frequency": frequency,
            "element": self.shared.element or element,
            "excitation": Excitation(steer=self.shared.steer, taper=self.excitation.taper),
            "goal": self.shared.goal,
            "shared": None,
        }
        return self.model_copy(update=own)

    @model_validator(mode="after")
    def _parts_go_together(self) -> Self:
        multiplied = self.layout.arms == "multiplied"
        if multiplied and (self.shared or (self.goal and self.goal.scan_deg)):
            raise ValueError('layout.arms: "multiplied" goes with neither [shared] nor goal.scan_deg')
        if self.excitation.weights and (multiplied or self.shared):
            raise ValueError("excitation.weights goes with neither [shared] nor multiplied arms")
        if self.shared and self.layout.unused == "removed":
            raise ValueError('layout.unused: a shared aperture keeps every patch. Leave "removed" out')
        for other in self.simulation.frequencies or ():
            if abs(other / self.frequency - 1) > _WIDEST_BAND + 1e-9:
                raise ValueError(
                    f"simulation.frequencies: {other / 1e9:g} GHz is over {_WIDEST_BAND:.0%} from the "
                    "design's frequency, where one run no longer holds. Verify it with --frequency instead"
                )
        if self.simulation.converge and self.goal and self.goal.scan_deg:
            raise ValueError(
                "simulation.converge measures one beam, not a scan range. Use a higher quality instead"
            )
        if self.simulation.frequencies and (self.shared or (self.goal and self.goal.scan_deg)):
            raise ValueError("simulation.frequencies goes with neither [shared] nor goal.scan_deg")
        wanted = self.synthesis
        if wanted and wanted.model == "embedded" and (multiplied or self.shared):
            raise ValueError('synthesis.model: "embedded" goes with neither [shared] nor multiplied arms')
        if self.shared and wanted and (wanted.vary == "positions" or wanted.objective != "goal"):
            raise ValueError(
                'synthesis: a shared aperture has fixed sites and one objective. Use vary = "thinning" to '
                "share the sites out, or vary the weights"
            )
        return self

    @model_validator(mode="after")
    def _layout_within_limits(self) -> Self:
        layout = self.layout
        if layout.kind == "table":
            return self
        if layout.kind == "ring":
            elements = sum(layout.count)
        else:
            elements = sum(layout.counts) - 1 if layout.kind == "cross" else math.prod(layout.counts)
        # The count comes first: an absurd one overflows the lengths.
        fault = size_fault(elements, 0, 0, self.frequency)
        if fault is None and layout.kind == "ring":
            extent = 2 * max(layout.radii)
            fault = size_fault(elements, extent, extent / max(layout.count), self.frequency)
        elif fault is None:
            extent = max((n - 1) * pitch for n, pitch in zip(layout.counts, layout.pitches, strict=True))
            fault = size_fault(elements, extent, max(layout.pitches), self.frequency)
        if fault:
            raise ValueError(f"layout: {fault}")
        return self

    @model_validator(mode="after")
    def _board_suits_frequency(self) -> Self:
        wavelength = LIGHT_SPEED / self.frequency
        for key, size, low, high in (
            ("board.thickness", self.board.thickness, 1e-5, 0.5),
            ("board.margin", self.board.margin, 0, MAX_GAP_WAVELENGTHS),
            ("element.length", self.element.length, 1e-3, 10),
            ("element.width", self.element.width, 1e-3, 10),
            ("element.probe_radius", self.element.probe_radius, 1e-6, 1),
        ):
            if size is not None and not low * wavelength <= size <= high * wavelength:
                raise ValueError(
                    f"{key}: found {size * 1e3:.6g} mm, which is {size / wavelength:.3g} wavelengths; "
                    f"expected {low:g} to {high:g} wavelengths. Check its unit and the frequency"
                )
        return self
