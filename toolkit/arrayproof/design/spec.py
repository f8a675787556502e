"""The design file as frozen objects. Lengths are meters, frequencies hertz, angles degrees."""

from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from arrayproof.core.numeric import LIGHT_SPEED
from arrayproof.core.printable import printable_line
from arrayproof.design.excitation_spec import Excitation, Steer
from arrayproof.design.fields import (
    ANY_CASE,
    LOW_AND_HIGH,
    ONE_OR_MORE,
    Angle,
    Azimuth,
    Distance,
    Frequency,
    Length,
    Level,
    Number,
    Size,
    Spec,
)
from arrayproof.design.layout_spec import Layout
from arrayproof.design.limits import MAX_GAP_WAVELENGTHS
from arrayproof.design.synthesis_spec import Synthesis
from arrayproof.design.tolerance_spec import Tolerance

FORMAT = 1
PROBE_RADIUS = 0.5e-3
_WIDEST_BAND = 0.1
_NEARBY = 0.015  # a permittivity that is 3 % off detunes a patch by this much

Quality = Literal["draft", "standard", "fine"]
Launcher = Literal["auto", "executable", "bindings"]


def finer_than(quality: Quality) -> Quality | None:
    """The next quality, if there is one."""
    order = get_args(Quality)
    return next(iter(order[order.index(quality) + 1 :]), None)


class Element(Spec):
    length: Size | None = None
    width: Size | None = None
    feed_offset: Length | None = None
    probe_radius: Size = PROBE_RADIUS
    pattern: Path | None = None  # a far-field file, in place of the cavity model

    @property
    def gives_probe(self) -> bool:
        """If not, `probe_radius` is the usual one, which sizing replaces where the patch is too small."""
        return "probe_radius" in self.model_fields_set


class BoardSpec(Spec):
    permittivity: Annotated[Number, Field(ge=1, le=100)] = 4.3
    loss_tangent: Annotated[Number, Field(ge=0, le=0.2)] = 0.025
    thickness: Size = 1.6e-3
    margin: Distance = 4.8e-3
    metal: Annotated[Literal["lossless", "copper"], ANY_CASE] = "lossless"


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
    max_reflection_db: Level | None = None  # total active reflection, judged where the ports are simulated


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

    def further_frequencies(self, frequency: float) -> tuple[float, ...]:
        """Those that a driven run at `frequency` shows as well, ascending. Hertz."""
        nearby = (frequency * (1 - _NEARBY), frequency * (1 + _NEARBY))
        return tuple(sorted(set(nearby if self.frequencies is None else self.frequencies) - {frequency}))


class Design(Spec):
    title: Annotated[str, AfterValidator(printable_line)] = ""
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

    @property
    def max_reflection_db(self) -> float | None:
        """The limit on the total active reflection: the lower of [goal]'s and [synthesis]'s."""
        limits = (table.max_reflection_db for table in (self.goal, self.synthesis) if table is not None)
        return min((limit for limit in limits if limit is not None), default=None)

    def as_given(self, *, exclude_none: bool = False) -> dict[str, Any]:
        """The keys and their values. A probe that is left to the sizing stays out."""
        data = self.model_dump(exclude_none=exclude_none)
        if not self.element.gives_probe:
            del data["element"]["probe_radius"]
        if self.shared and self.shared.element and not self.shared.element.gives_probe:
            del data["shared"]["element"]["probe_radius"]
        return data

    def second_subarray(self) -> "Design":
        """The other half of a shared aperture, as a design of its own on the same sites."""
        assert self.shared is not None
        frequency = self.shared.frequency or self.frequency
        same_probe = (
            Element(probe_radius=self.element.probe_radius) if self.element.gives_probe else Element()
        )
        element = self.element if frequency == self.frequency else same_probe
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
        if fault := self.layout.size_fault(self.frequency):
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
