"""What a job found, in words, tables, plots and one HTML page.

`outcome.Outcome` goes in. `sections/` turns it into `blocks`, which `page` and the terminal both show.
"""
