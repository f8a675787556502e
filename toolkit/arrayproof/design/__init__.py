"""The frozen, validated specs of a design, and their loading."""
