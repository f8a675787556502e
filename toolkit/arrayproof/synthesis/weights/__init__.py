"""Amplitudes and phases: by a cone program where the controls are linear, else by gradient descent."""

from arrayproof.synthesis.weights.find import find_weights

__all__ = ["find_weights"]
