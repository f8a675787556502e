"""The cross arrays of Khmees's chapter 4. Low sidelobes need the arms multiplied."""

from published.example import Example

_PRINTED = {
    17: {"uniform": "-9.9", "dolph": "-11", "taylor": "-11", "triangular": "-11.7", "optimized": "-11.3"},
    121: {
        "uniform": "-12.3",
        "dolph": "-17.5",
        "taylor": "-17.1",
        "triangular": "-22.1",
        "optimized": "-22.5",
    },
}

EXAMPLES = [
    Example(
        f"Khmees: cross of {count}, {weights}, arms multiplied",
        f"thesis-cross-{count}-{weights}",
        printed,
        "ga" if weights == "optimized" else None,
        float(printed) if weights == "optimized" else None,
    )
    for count, rows in _PRINTED.items()
    for weights, printed in rows.items()
]
