"""`cuts.csv`: the patterns in each cut, in dB from their own peaks."""

from collections.abc import Mapping

from arrayproof.core.numeric import Floats

_PATTERNS = ("array_factor", "ideal", "full_wave")


def cuts_csv(phi_deg: Floats, theta_deg: Floats, levels_db: Mapping[str, Floats]) -> str:
    """Each of `levels_db` is (phi, theta). The column of a pattern that it lacks stays empty."""
    lines = [",".join(["phi_deg", "theta_deg", *(f"{name}_db" for name in _PATTERNS)])]
    for cut, phi in enumerate(phi_deg):
        columns = [
            [f"{level:z.3f}" for level in levels_db[name][cut]]
            if name in levels_db
            else [""] * len(theta_deg)
            for name in _PATTERNS
        ]
        for theta, *levels in zip(theta_deg, *columns, strict=True):
            lines.append(",".join([f"{phi:z.10g}", f"{theta:z.10g}", *levels]))
    return "\n".join(lines) + "\n"
