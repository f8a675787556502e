"""Amplitudes and phases: by a cone program where the controls are linear, else by gradient descent."""
