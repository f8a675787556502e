"""Array models, far fields, their metrics, and judging them against a goal."""
