"""Settings for the whole suite: a cache of its own, repeatable property tests, one BLAS thread."""

import os

import pytest
from hypothesis import settings

# Read when NumPy is first imported. The suite already runs one worker for each core.
os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("repeatable")


@pytest.fixture(scope="session", autouse=True)
def session_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ARRAYPROOF_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield
