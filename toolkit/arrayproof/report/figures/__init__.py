"""One module for each kind of plot. Each function returns an SVG file's content."""
