"""The export formats. Each `Export` that a module here defines is one, so adding one touches nothing else."""

import pkgutil
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import Literal

import numpy as np

from arrayproof.arrays.array import Array
from arrayproof.core.numeric import Ints
from arrayproof.design.spec import Design
from arrayproof.geometry.board import Board
from arrayproof.patterns.network.characterized import CharacterizedArray
from arrayproof.patterns.network.driven import DrivenArray


@dataclass(frozen=True, eq=False)
class Bundle:
    """What an export may draw on."""

    design: Design
    array: Array
    board: Board
    warn: Callable[[str], None]
    # The openEMS model file of this board and these weights. Only the floor above may import the solver.
    model_xml: Callable[[], str]
    driven: DrivenArray | None = None  # the full-wave result of these weights, if there is one
    characterized: CharacterizedArray | None = None
    attenuator_step_db: float = 0.0  # 0 where amplitudes are continuous

    @property
    def port_rows(self) -> Ints:
        """The row of the array whose weight drives each port."""
        return np.array([port.number - 1 for port in self.board.ports])


@dataclass(frozen=True)
class Export:
    """One format. `files` gives each file's content by its name."""

    name: str  # as after --format
    summary: str
    # "array" needs only positions and weights; "board" needs copper that does not overlap.
    needs: Literal["array", "board", "run", "characterization"]
    files: Callable[[Bundle], Mapping[str, bytes]]


def formats() -> dict[str, Export]:
    """Every format, by name."""
    modules = (import_module(f"{__name__}.{each.name}") for each in pkgutil.iter_modules(__path__))
    defined = (each for module in modules for each in vars(module).values())
    return {each.name: each for each in defined if isinstance(each, Export)}
