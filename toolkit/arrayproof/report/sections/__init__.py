"""The page's sections. Each module's `section` returns None where it has nothing to show."""
