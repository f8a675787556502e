"""The thinning examples. Their source names its optimizers, but prints no results."""

from published.example import Example

EXAMPLES: list[Example] = [
    Example("Thinning 40 half-wave elements", "thinned-40", "", "ga", -17.8),
    Example("Thinning 100 half-wave elements", "thinned-100", "", "mbc-ga", -21.0),
    Example("Thinning 200 half-wave elements", "thinned-200", "", "iw-pso", -23.0),
    Example("Thinning 12x12 to 88 elements, visible region", "thinned-12x12", "", "ibc-ga"),
]
