"""Holding a pattern against a goal, with its error and the hardware's tolerance."""
