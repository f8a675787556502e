"""A result in words, tables and one HTML page.

`sections/` turns it into `blocks`, which `page` and the terminal both show.
"""
