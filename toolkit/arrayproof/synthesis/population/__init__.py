"""The papers' genetic algorithms and particle swarms, on pymoo."""
