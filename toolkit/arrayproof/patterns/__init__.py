"""Far fields, their figures of merit, and their verdicts. Each folder imports only those below it.

goals/    `check_goal` refuses a goal before any work, and `judge` holds `Metrics` against it
metrics/  `measure` takes the `Metrics` of a `Pattern`, and `measure_array` their worst over a scan
network/  arrays with ports: `DrivenArray` is one run, and `CharacterizedArray` gives any
models/   each kind of `Pattern` and `ArrayModel`, the two protocols of interface.py
"""
