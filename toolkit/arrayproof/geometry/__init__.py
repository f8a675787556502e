"""Patch sizing, clearance, and the solver-neutral board."""
