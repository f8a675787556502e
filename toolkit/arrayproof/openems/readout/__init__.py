"""From a finished run's files to port waves and far fields."""
