"""The design file as frozen objects. Lengths are meters, frequencies hertz, angles degrees."""

from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict

Quality = Literal["draft", "standard", "fine"]
Launcher = Literal["auto", "executable", "bindings"]


class Spec(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Layout(Spec):
    kind: Literal["linear", "grid", "cross", "ring", "table"]
    file: Path | None = None
    unused: Literal["terminated", "removed"] = "terminated"


class Element(Spec):
    length: float | None = None
    width: float | None = None
    feed_offset: float | None = None
    probe_radius: float = 0.5e-3


class BoardSpec(Spec):
    permittivity: float = 4.3
    loss_tangent: float = 0.025
    thickness: float = 1.6e-3
    margin: float = 4.8e-3


class Steer(Spec):
    theta: float = 0.0
    phi: float = 0.0


class Excitation(Spec):
    steer: Steer = Steer()


class Null(Spec):
    theta: float
    phi: float | None = None
    width: float = 0.0
    depth_db: float


class Goal(Spec):
    sidelobe_db: float | None = None
    main_lobe_deg: float | None = None
    cuts: tuple[float, ...] = (0.0, 90.0)
    region: Literal["cuts", "visible"] = "cuts"
    nulls: tuple[Null, ...] = ()


class Synthesis(Spec):
    vary: Literal["amplitude", "complex"] = "amplitude"
    method: Literal["auto"] = "auto"
    seed: int = 1
    model: Literal["ideal", "array-factor"] = "ideal"


class Simulation(Spec):
    quality: Quality = "standard"
    launcher: Launcher = "auto"


class Design(Spec):
    title: str = ""
    frequency: float
    layout: Layout
    element: Element = Element()
    board: BoardSpec = BoardSpec()
    excitation: Excitation = Excitation()
    goal: Goal | None = None
    synthesis: Synthesis | None = None
    simulation: Simulation = Simulation()
