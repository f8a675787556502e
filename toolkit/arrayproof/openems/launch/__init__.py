"""Finding openEMS, running it, and keeping its results."""
