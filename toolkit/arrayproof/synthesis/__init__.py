"""From a goal and an array model to weights or positions. `choose.synthesize_array` is the way in."""
