"""Moving elements, by gradient descent from many starts."""
