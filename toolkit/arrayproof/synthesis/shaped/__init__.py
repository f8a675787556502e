"""Searches that take any goal: masks, the highest gain, a given pattern, and layouts with coupling."""
