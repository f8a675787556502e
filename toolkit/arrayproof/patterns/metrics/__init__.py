"""The figures of merit of a pattern."""
