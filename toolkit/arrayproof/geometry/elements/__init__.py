"""Kinds of element: the copper of each, its sizing, and what keeps it from a match."""
