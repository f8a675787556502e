"""The steps that workflows share, from a design to its output folder."""
