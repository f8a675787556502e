"""How far the patterns of several openEMS executables are apart, on a steered array.

python verify/solver_versions.py /usr/bin/openEMS /path/to/another/openEMS
"""

import os
import sys
import tempfile

import numpy as np

import arrayproof

THETA, PHI = np.radians(np.arange(0, 181))[:, None], np.radians(np.arange(0, 360, 2))


def main() -> None:
    first = None
    for executable in sys.argv[1:]:
        with tempfile.TemporaryDirectory() as cache:
            os.environ.update(ARRAYPROOF_OPENEMS=executable, ARRAYPROOF_CACHE=cache)
            result = arrayproof.verify("steered-line")
        field, metrics = result.full_wave.pattern.field(THETA, PHI), result.full_wave.metrics
        first = field if first is None else first
        apart = max(np.linalg.norm(field - first, axis=-1).max() / metrics.peak_field, 1e-15)
        print(
            f"{result.versions['openems']}: beam at {metrics.peak.theta_deg:.2f} deg, sidelobes "
            f"{metrics.sidelobe_db:.2f} dB, within {20 * np.log10(apart):.0f} dB of the first"
        )


if __name__ == "__main__":
    main()
