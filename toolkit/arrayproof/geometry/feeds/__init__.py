"""Kinds of feed: each joins placed elements to ports, and so makes a board."""
