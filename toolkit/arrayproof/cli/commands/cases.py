"""`arrayproof cases`."""


def cases() -> None:
    """List the shipped designs, which run by name.

    \b
    Example:
      arrayproof cases
      arrayproof verify thesis-single -o out/single
    """
    from arrayproof.cli.console import plain_console, plain_table
    from arrayproof.design.catalog import case_names
    from arrayproof.design.load import load_design

    table = plain_table(("Case", "Title"))
    for name in case_names():
        table.add_row(name, load_design(name).title)
    plain_console().print(table)
