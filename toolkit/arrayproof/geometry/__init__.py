"""The board, and the kinds of element and feed that draw on it."""
