"""From a goal and an array model to weights or positions."""
