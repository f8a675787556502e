"""matplotlib functions of patterns, boards and networks.

Each `plot_` function draws on the caller's `Axes`, or with `ax=None` on a new pyplot figure, and returns it.
`render` makes figures without pyplot and turns them into files.
"""
