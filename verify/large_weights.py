"""CPU time and memory of weight synthesis on a 32x32 grid, over the visible region.

Times are also given against the first row's, which makes them comparable between machines.
"""

import os
import resource

from arrayproof.design.load import design_from_dict
from arrayproof.workflows.synthesize import synthesize

PROBLEMS = {
    "Amplitudes, broadside": ("amplitude", {}, {"main_lobe_deg": 11}),
    "Amplitudes, steered to theta 20, phi 30": ("amplitude", {"theta": 20, "phi": 30}, {"main_lobe_deg": 12}),
    "Complex, steered to theta 20": ("complex", {"theta": 20}, {"main_lobe_deg": 12, "sidelobe_db": -30}),
}


def main() -> None:
    print("| Problem | Sidelobes, dB | CPU, s | Ratio | Peak memory so far, MB |\n|---|---|---|---|---|")
    first = None
    for name, (vary, steer, goal) in PROBLEMS.items():
        design = design_from_dict(
            {
                "frequency": "2.4 GHz",
                "layout": {"kind": "grid", "count": [32, 32], "spacing": "0.5 lambda"},
                "excitation": {"steer": steer},
                "goal": goal | {"region": "visible"},
                "synthesis": {"vary": vary},
            }
        )
        start = sum(os.times()[:4])  # with the processes that solve large cone programs
        level_db = synthesize(design).ideal.metrics.sidelobe_db
        seconds = sum(os.times()[:4]) - start
        first = first or seconds
        whose = resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN
        memory = sum(resource.getrusage(who).ru_maxrss for who in whose) // 1024
        print(f"| {name} | {level_db:.1f} | {seconds:.0f} | {seconds / first:.1f} | {memory} |", flush=True)


if __name__ == "__main__":
    main()
