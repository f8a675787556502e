"""Frozen, validated specifications, quantities with units, and errors."""
