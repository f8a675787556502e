"""The weight problems of Khmees, "An Investigation into Planar Array Pattern Optimization", 2021.

The thesis prints no weights for its 20x20 arrays, so their figures cannot be recomputed. On 9x9 arrays,
the level to reach is that of its printed weights.
"""

from published.example import Example

EXAMPLES: list[Example] = [
    *(
        Example(f"20x20 {problem}, nulls at ±20°", f"khmees-20x20-{case}", printed, "ga", reach_db)
        for problem, case, printed, reach_db in (
            ("separable amplitudes, 3 outer rings", "amplitude-rings", "-15.4", -16.6),
            ("separable amplitudes, all rings", "amplitude-full", "-21.1", -23.2),
            ("phases, 3 outer rings", "phase-rings", "-15.4", -15.4),
            ("phases, all rings", "phase-full", "-17.1", -17.1),
            ("separable complex weights, 3 outer rings", "complex-rings", "-16.2", -16.2),
            ("separable complex weights, all rings", "complex-full", "-16.7", -16.7),
        )
    ),
    *(
        Example(f"9x9 separable {problem}", f"khmees-9x9-{case}", printed, "ga", reach_db, f"thesis-{case}")
        for problem, case, printed, reach_db in (
            ("phases, 2 outer rings, a null at 35.11°", "phase-rings", "-13.23", -12.18),
            ("phases, all rings, a null at 35.11°", "phase-full", "-13.23", -11.33),
            ("complex weights, 2 outer rings, nulls at ±34°", "complex-rings", "-14.23", -12.90),
            ("complex weights, all rings, nulls at ±34°", "complex-full", "-14.23", -9.67),
        )
    ),
]
