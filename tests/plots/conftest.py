from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

import arrayproof
from arrayproof.design.load import design_from_dict
from arrayproof.patterns.network.run_record import RunRecord
from arrayproof.results.records import FullWave
from arrayproof.workflows.steps.beam import Beam


@pytest.fixture
def axes():
    """Makes an Axes without pyplot."""
    return lambda projection=None: Figure().add_subplot(projection=projection)


@pytest.fixture(scope="session")
def drawn():
    """The x and y of the line with this label."""

    def data(ax, label):
        (line,) = (each for each in ax.lines if each.get_label() == label)
        return np.array(line.get_data(), float)

    return data


@pytest.fixture(scope="session")
def grid():
    """Makes the ideal result of a grid at half a wavelength."""

    def make(count, **sections):
        layout = {"kind": "grid", "count": count, "spacing": "0.5 lambda"}
        return arrayproof.synthesize(design_from_dict({"frequency": "2.4 GHz", "layout": layout, **sections}))

    return make


@pytest.fixture(scope="session")
def characterized(made_up_array):
    """Gives an ideal result the made-up sources as its board, with a `scattering` of (F, ports, ports)."""

    def make(result, band=None, scattering=None):
        array = made_up_array(result.array.positions)
        if band is not None:
            array = replace(array, band=band, scattering=scattering)
        measured = Beam(result.design, result.array).evaluate("full_wave", array)
        run = RunRecord("none", "none", "draft", 1, 1, 1, 1, 0, ())
        driven = array.drive(result.array.weights)
        full_wave = FullWave(
            **vars(measured), board=result.board, driven=driven, run=run, characterized=array
        )
        return replace(result, full_wave=full_wave)

    return make
