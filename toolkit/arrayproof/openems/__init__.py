"""From a board to port waves and far fields. The only package that knows openEMS."""
