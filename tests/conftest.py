"""Settings for the whole suite: a cache of its own, repeatable property tests, one BLAS thread."""

import gc
import os
import shutil
import signal

import pytest
from hypothesis import settings

# Read when NumPy is first imported. The suite already runs one worker for each core.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

# A background job ignores Ctrl-C, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

# As in the command: a worker holds every library, and would walk all their objects again and again.
gc.set_threshold(20_000, 10, 100)

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("repeatable")


@pytest.fixture(scope="session", autouse=True)
def session_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ARRAYPROOF_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session", autouse=True)
def session_solver(tmp_path_factory):
    """Puts the user's private openEMS on the PATH, where a test can hide it but not replace it."""
    from arrayproof.openems.launch.private.location import executable_in, find_private

    with pytest.MonkeyPatch.context() as patch:
        if not shutil.which("openEMS") and (private := find_private()):
            patch.setenv("PATH", str(executable_in(private).parent), prepend=os.pathsep)
        patch.setenv("XDG_DATA_HOME", str(tmp_path_factory.mktemp("data")))
        yield


@pytest.fixture(scope="session")
def bindings_python():
    """A Python with openEMS's bindings. Where apt offers them, their absence is a failure."""
    from arrayproof.openems.launch.advice import this_system
    from arrayproof.openems.launch.install import find_bindings, find_solver

    if not this_system().packages_openems and find_bindings() is None:
        pytest.skip("this system packages no openEMS bindings, and none were built")
    return find_solver("bindings").program


@pytest.fixture(scope="session")
def made_up_array():
    """Builds a CharacterizedArray of sources with the pattern cos^2(theta / 2), polarized along y.

    With an S-matrix, each port also radiates through the others: the currents are (1 - S) a.
    """
    import numpy as np

    from arrayproof.core.numeric import wavenumber
    from arrayproof.patterns.models.series import SphereSeries, sample_angles, unit_vectors
    from arrayproof.patterns.network.characterized import CharacterizedArray

    def build(positions, scattering=None, frequency=2.4e9):
        count, places = len(positions), wavenumber(frequency) * positions
        scattering = np.zeros((count, count), complex) if scattering is None else scattering
        radius = np.linalg.norm(places, axis=1).max() + 2
        theta, phi = np.meshgrid(*sample_angles(radius), indexing="ij")
        element = np.cos(theta / 2)[..., None] ** 2 * np.stack([np.sin(phi), np.cos(phi)], axis=-1)
        factors = np.exp(1j * unit_vectors(theta, phi)[..., :2] @ places.T) @ (np.eye(count) - scattering)
        each = [
            SphereSeries.from_samples(element * factors[..., [port]], np.zeros(3), radius)
            for port in range(count)
        ]
        band = frequency * np.linspace(0.9, 1.1, 5)
        matrices = np.broadcast_to(scattering, (5, count, count))
        return CharacterizedArray(frequency, positions, SphereSeries.stacked(each), band, matrices)

    return build
