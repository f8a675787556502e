"""Which sites are on, or which subarray each belongs to."""
