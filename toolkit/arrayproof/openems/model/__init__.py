"""One run's model, and its file."""
