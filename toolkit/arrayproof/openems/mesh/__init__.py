"""From a board to mesh lines and the cells that its copper takes."""
