"""Far fields of other programs: single patterns, and sets with one for each port."""
