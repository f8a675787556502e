"""Errors, units, constants, progress and safe files."""
