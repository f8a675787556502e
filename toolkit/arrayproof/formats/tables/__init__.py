"""Tables of positions and weights, as people save them. `elements.load_array` is the way in."""
