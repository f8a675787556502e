import numpy as np

from arrayproof.patterns.models.cavity import CavityPatch
from arrayproof.patterns.models.corrected import CorrectedModel
from arrayproof.patterns.models.ideal import ElementArray
from arrayproof.patterns.models.series import SphereSeries, sample_angles


def test_the_corrected_model_is_linear_and_exact_for_the_weights_that_were_run():
    random = np.random.default_rng(3)
    positions = random.uniform(-0.1, 0.1, (7, 2))
    ideal = ElementArray(positions, 2.4e9, CavityPatch(2.4e9, 0.029, 0.029, 1.6e-3, 4.3))
    *tried, other = random.normal(size=(3, 7, 2)) @ [1, 1j]
    shape = (*map(len, sample_angles(6)), 2)
    patterns = [SphereSeries.from_samples(random.normal(size=shape) + 0j, np.zeros(3), 6) for _ in tried]
    model = CorrectedModel(ideal, tried, patterns)
    theta, phi = random.uniform(0, 1.5, 20), random.uniform(0, 6, 20)
    for weights, pattern in zip(tried, patterns, strict=True):
        np.testing.assert_allclose(
            model.pattern(weights).field(theta, phi), pattern.field(theta, phi), atol=1e-9
        )
    np.testing.assert_allclose(
        model.response(theta, phi) @ other, model.pattern(other).field(theta, phi), atol=1e-9
    )
