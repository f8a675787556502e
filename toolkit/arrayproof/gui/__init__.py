"""The local page: fill in a design, call one workflow, show what it returns."""
