"""Arrays with ports: their waves, S-matrix and embedded patterns."""
