"""From a goal and an array model to weights or positions. `choose.synthesize_array` picks the method."""
