"""Where full-wave patterns come from: openEMS, a stored characterization or another solver's files."""
