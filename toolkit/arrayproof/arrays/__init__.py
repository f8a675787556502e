"""Positions and weights: the `Array`, and the layouts and tapers that a design names."""
