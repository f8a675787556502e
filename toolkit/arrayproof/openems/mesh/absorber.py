"""The graded air and the lossy shells that end the mesh.

openEMS's perfectly matched layer costs about ten ordinary cells for each of its own. These shells are
ordinary materials before a metal wall, fitted by verify/absorber_design.py to cancel what the mesh
reflects, the growth of the air cells included. They hold within about 10 % of the design frequency.
"""

from dataclasses import dataclass
from math import log

_FEWEST_AIR_CELLS = 4  # the far-field surface needs them


@dataclass(frozen=True)
class Absorber:
    """Lengths are free-space wavelengths."""

    last_air_cell: float
    air_growth: float
    # Outward: thickness, permittivity and its imaginary part, permeability and its imaginary part.
    layers: tuple[tuple[float, float, float, float, float], ...]

    def air_cells(self, first: float) -> list[float]:
        """From a cell of about `first`, outward to the shells."""
        count = max(_FEWEST_AIR_CELLS, 1 + round(log(self.last_air_cell / first) / log(self.air_growth)))
        return [self.last_air_cell / self.air_growth**steps for steps in reversed(range(count))]


THIN = Absorber(
    1 / 12,
    1.5,
    (
        (0.1227, 1.0624, 0.0005, 1.0554, 0.0003),
        (0.1727, 1.1366, 0.034, 1.0, 0.0493),
        (0.1691, 1.2317, 0.0836, 1.0754, 0.0896),
        (0.1448, 1.6062, 0.1985, 1.1729, 0.1729),
        (0.0668, 2.9937, 0.4055, 1.1388, 1.8988),
    ),
)

MEDIUM = Absorber(
    1 / 13,
    1.42,
    (
        (0.0823, 1.0257, 0.0016, 1.0403, 0.0006),
        (0.1417, 1.0, 0.0023, 1.0, 0.0042),
        (0.1818, 1.0917, 0.0064, 1.0, 0.007),
        (0.1857, 1.0722, 0.0449, 1.0561, 0.0341),
        (0.189, 1.1479, 0.1179, 1.0678, 0.072),
        (0.1911, 1.0775, 0.2561, 1.136, 0.1506),
        (0.2236, 1.0082, 0.4148, 1.1606, 0.1956),
        (0.1586, 1.1735, 0.4253, 1.169, 1.107),
    ),
)

THICK = Absorber(
    1 / 15,
    1.33,
    (
        (0.077, 1.0304, 0.0051, 1.0458, 0.0042),
        (0.1207, 1.0, 0.0084, 1.0, 0.0091),
        (0.1654, 1.0482, 0.02, 1.0, 0.0205),
        (0.1851, 1.0587, 0.0256, 1.0, 0.0276),
        (0.1715, 1.0632, 0.0534, 1.0253, 0.0717),
        (0.1571, 1.0826, 0.0766, 1.022, 0.0803),
        (0.1686, 1.0625, 0.1279, 1.0662, 0.1419),
        (0.1936, 1.1189, 0.1949, 1.0278, 0.2041),
        (0.1854, 1.0453, 0.3165, 1.099, 0.3549),
        (0.2227, 1.0278, 0.5146, 1.0052, 0.4759),
        (0.2113, 1.0903, 0.8322, 1.0498, 1.0016),
    ),
)

THICKEST = Absorber(
    1 / 20,
    1.25,
    (
        (0.0511, 1.0112, 0.0022, 1.0739, 0.0033),
        (0.0884, 1.0, 0.0053, 1.0, 0.0016),
        (0.1351, 1.0116, 0.009, 1.0, 0.0115),
        (0.1607, 1.0632, 0.0146, 1.0, 0.0122),
        (0.1567, 1.0143, 0.0256, 1.0105, 0.0234),
        (0.139, 1.0449, 0.0361, 1.0629, 0.0529),
        (0.1602, 1.0528, 0.0519, 1.0001, 0.0523),
        (0.1538, 1.067, 0.0777, 1.0686, 0.103),
        (0.1682, 1.0702, 0.1208, 1.0299, 0.1279),
        (0.1761, 1.0797, 0.1639, 1.0641, 0.2097),
        (0.196, 1.0872, 0.2805, 1.0091, 0.2757),
        (0.1891, 1.0818, 0.3569, 1.0212, 0.3791),
        (0.1682, 1.0674, 0.7297, 1.1012, 0.6012),
        (0.1876, 1.1235, 0.4291, 1.1032, 0.5254),
        (0.2057, 1.582, 0.8928, 1.0959, 0.8028),
    ),
)
