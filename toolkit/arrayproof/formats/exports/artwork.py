"""The board as a PCB maker needs it, with holes, pads and lands. Millimeters, seen from the front."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import count, product

import numpy as np

from arrayproof.core.errors import InputError
from arrayproof.core.numeric import LIGHT_SPEED, Floats, neighbor_distances
from arrayproof.geometry.board import Board, Point, Polygon, Port
from arrayproof.geometry.stock import PROBE_CLEARANCE, setting

COPPER = 0.035  # 1 oz foil
GROUND_PAD = 2.0  # side of each of a connector's four ground pads
LABEL_HEIGHT = 1.5
SMA_PIN = 1.27
PANEL = (457.0, 610.0)  # 18 x 24 inches
_SMA_HOLE = 1.4
_SMA_DIELECTRIC = 4.2
_SMA_LEG = 2.54  # from the pin, along x and y
_SMA_PITCH = 10.0  # the plug's nut is 9.2 mm across its corners
_ANNULAR_RING = 0.3
# An edge-launch SMA's two legs on the back: from the line's middle to theirs, their width, and their length.
_EDGE_LEG = 4.0, 2.0, 4.5
_FINEST = 0.1  # the narrowest gap that an ordinary process etches
_FINEST_DRILL = 0.2
_CIRCLE_SIDES = 48
_NAMED = 5


@dataclass(frozen=True)
class Land:
    """The plated hole of a port, and the pads on the back that take its connector."""

    number: int
    probe: Point
    hole: float  # this and the next two are diameters
    pad: float  # around the hole, on the back
    clearance: float  # the opening in the ground
    ground_pads: tuple[Point, ...]  # none where an SMA connector has no room
    label: Point


@dataclass(frozen=True)
class Launch:
    """An edge-launch SMA connector. Its pin is soldered to the line's end, and two legs to the ground."""

    number: int
    end: Point  # of the line, at the board's edge
    width: float  # the line's
    legs: tuple[tuple[Point, Point], ...]  # the center and the size of each pad on the back
    label: Point


@dataclass(frozen=True, eq=False)
class Artwork:
    """The shapes that the fabrication formats draw."""

    outline: Floats  # corners, counterclockwise from the lowest
    thickness: float
    copper: list[tuple[int, Polygon, list[Land]]]  # as `numbered_copper`
    lands: list[Land]
    launches: dict[int, list[Launch]]  # by the number of their copper

    @property
    def all_launches(self) -> list[Launch]:
        return [each for own in self.launches.values() for each in own]

    @property
    def size(self) -> Floats:
        return self.outline[2] - self.outline[0]


def numbered_copper(board: Board) -> list[tuple[int, Polygon, list[Port]]]:
    """Each polygon, in millimeters, with its ports. It has the first one's number, or else a spare one."""
    ports_on = defaultdict(list)
    for port in board.ports:
        ports_on[port.copper].append(port)
    spare, numbered = count(1 + max(port.number for port in board.ports)), []
    for polygon in board.copper:
        origin, *corners = ((x * 1e3, y * 1e3) for x, y in (polygon.origin, *polygon.corners))
        holes = tuple(tuple((x * 1e3, y * 1e3) for x, y in hole) for hole in polygon.holes)
        ports, scaled = ports_on[polygon], Polygon(tuple(corners), origin, holes)
        numbered.append((ports[0].number if ports else next(spare), scaled, ports))
    return numbered


def rectangle(low: Floats, high: Floats) -> Floats:
    """Its corners, counterclockwise from `low`, (4, 2)."""
    return np.array([low, (high[0], low[1]), high, (low[0], high[1])])


def circle(center: Point, diameter: float) -> Floats:
    """A counterclockwise polygon. No corner lies on an axis, so it stays clear of a tangent edge."""
    angles = (np.arange(_CIRCLE_SIDES) + 0.5) * 2 * np.pi / _CIRCLE_SIDES
    return np.array(center) + diameter / 2 * np.column_stack([np.cos(angles), np.sin(angles)])


def slit(outer: Floats, holes: list[Floats]) -> Floats:
    """One contour, as Gerber and KiCad hold a fill: a slit of no width leads leftward from each hole."""
    ring = outer
    for hole in sorted(holes, key=lambda each: each[:, 0].min()):
        clockwise = np.roll(hole[::-1], -hole[::-1, 0].argmin(), axis=0)
        x, y = clockwise[0]
        ends = np.roll(ring, -1, axis=0)
        sides = np.flatnonzero((ring[:, 1] > y) & (ends[:, 1] <= y))
        along = (ends - ring)[sides]
        crossings = ring[sides, 0] + along[:, 0] * (y - ring[sides, 1]) / along[:, 1]
        nearest = np.where(crossings < x, crossings, -np.inf).argmax()
        foot, cut = (crossings[nearest], y), sides[nearest] + 1
        ring = np.vstack([ring[:cut], foot, clockwise, clockwise[0], foot, ring[cut:]])
    return ring


def inward(board: Board, port: Port) -> Floats:
    """The direction, (2,), from the edge that is nearest to the port into the board."""
    side, axis = divmod(int(np.abs(board.outline - port.position).argmin()), 2)
    return (1 - 2 * side) * np.eye(2)[axis]


def _launch(board: Board, port: Port) -> Launch:
    along, (offset, width, length) = inward(board, port), _EDGE_LEG
    end, across = np.multiply(port.position, 1e3), along[::-1]
    size = tuple(np.abs(along * length + across * width).tolist())
    centers = (end + along * (length / 2 + _FINEST) + side * across * offset for side in (-1, 1))
    legs = tuple((tuple(center.tolist()), size) for center in centers)
    label = tuple((end + along * (length + 1.5 * LABEL_HEIGHT)).tolist())
    return Launch(port.number, tuple(end.tolist()), 4e3 * port.radius, legs, label)


def draw(board: Board) -> Artwork:
    """Refuses a probe that leaves no room for the ground around it."""
    lands, numbered = _lands(board), numbered_copper(board)
    copper = [(number, each, [lands[port] for port in on if port in lands]) for number, each, on in numbered]
    launches = {number: [_launch(board, port) for port in on if port.on_edge] for number, _, on in numbered}
    outline = rectangle(*board.outline * 1e3)
    return Artwork(outline, board.substrate.thickness * 1e3, copper, list(lands.values()), launches)


def _lands(board: Board) -> dict[Port, Land]:
    if not (ports := [port for port in board.ports if not port.on_edge]):
        return {}
    low, high = board.outline * 1e3
    probes = np.array([port.position for port in ports]) * 1e3
    to_neighbor = neighbor_distances(probes).tolist()
    to_edge = np.minimum(probes - low, high - probes).min(axis=1).tolist()
    lands = {}
    for port, (x, y), neighbor, edge in zip(ports, probes.tolist(), to_neighbor, to_edge, strict=True):
        number, hole = port.number, 2e3 * port.radius
        room = min(neighbor, 2 * edge) - hole
        if room < 1e-3:
            raise InputError(
                f"The probe of element {number} touches the board's edge or another probe, so no ground can "
                "surround it. Give a larger board.margin or a smaller element.probe_radius."
            )
        # Openings never meet each other or the edge.
        clearance = min(_full_clearance(hole), hole + 0.8 * room)
        reach, pitch = _connector_room(clearance)
        leg = reach - GROUND_PAD / 2
        fits = edge > reach + _FINEST and neighbor >= pitch
        legs = product((x - leg, x + leg), (y - leg, y + leg)) if fits else ()
        up = 1 if y <= (low[1] + high[1]) / 2 else -1
        label = x, y + up * ((reach if fits else clearance / 2) + LABEL_HEIGHT)
        pad = hole + min(2 * _ANNULAR_RING, (clearance - hole) / 3)
        lands[port] = Land(number, (x, y), hole, pad, clearance, tuple(legs), label)
    return lands


def _connector_room(clearance: float) -> tuple[float, float]:
    """How far a connector's ground pads reach from the pin, and the pitch that it needs."""
    reach = max(_SMA_LEG, clearance / 8**0.5 + GROUND_PAD / 2) + GROUND_PAD / 2
    return reach, max(_SMA_PITCH, 2.8 * reach)


def _full_clearance(hole: float) -> float:
    return max(_SMA_DIELECTRIC, hole + 6 * _ANNULAR_RING)


def _connector_caution(artwork: Artwork, wavelength: float) -> str | None:
    crowded = [land.number for land in artwork.lands if not land.ground_pads]
    if not crowded:
        return None
    reach, pitch = _connector_room(_full_clearance(max(land.hole for land in artwork.lands)))
    probes, low, high = np.array([land.probe for land in artwork.lands]), *artwork.outline[[0, 2]]
    nearest = neighbor_distances(probes).min()
    short = reach + _FINEST - np.minimum(probes - low, high - probes).min()
    margin = min(polygon.points[:, 0].min() for _, polygon, _ in artwork.copper) - low[0]
    cures = [f"a spacing of {pitch:.3g} mm or more"] * bool(nearest < pitch)
    cures += [setting("board.margin", np.floor(10 * (margin + short) + 1) / 1e4)] * bool(short >= 0)
    cure = f"Use a smaller connector, or give {' and '.join(cures)}."
    if nearest < pitch and pitch >= wavelength:
        cure = (
            "So wide a spacing would give grating lobes. Feed the probes from lines on a further layer, "
            f"or by connectors under {nearest:.3g} mm wide."
        )
    more = f" and {len(crowded) - _NAMED} more" if len(crowded) > _NAMED else ""
    return (
        f"An SMA connector does not fit at port {', '.join(map(str, crowded[:_NAMED]))}{more}: it needs "
        f"{pitch:.3g} mm to the next probe and {reach + _FINEST:.3g} mm to the board's edge. "
        f"Those ports have no ground pads. {cure}"
    )


def _takes_sma_pins(artwork: Artwork) -> bool:
    """With each probe where it is."""
    from shapely import LinearRing, points

    rooms = (
        LinearRing(each.points).distance(points(land.probe)) for _, each, on in artwork.copper for land in on
    )
    return min(rooms) >= PROBE_CLEARANCE * _SMA_HOLE / 2


def _hole_caution(artwork: Artwork) -> str | None:
    hole = min((land.hole for land in artwork.lands), default=SMA_PIN)
    if hole >= SMA_PIN:
        return None
    fault = f"The {hole:.3g} mm probe holes are narrower than an SMA connector's {SMA_PIN} mm pin"
    if _takes_sma_pins(artwork):
        wider = setting("element.probe_radius", _SMA_HOLE / 2e3)
        return f"{fault}. Use surface-mount connectors, or set {wider} and verify again."
    laser = " Ask the maker whether so fine a hole needs a laser." if hole < _FINEST_DRILL else ""
    return f"{fault}, for which the patch has no room. Keep them as vias, and feed them from the back.{laser}"


def _launch_caution(artwork: Artwork) -> str | None:
    offset, width, _ = _EDGE_LEG
    for each in artwork.all_launches:
        legs, (low, high) = np.array([center for center, _ in each.legs]), artwork.outline[[0, 2]]
        if each.width > 2 * offset - width - 4 * _FINEST:
            cure = "Use a connector with no legs on the front, or a thinner board."
            return (
                f"The {each.width:.3g} mm line of port {each.number} is too wide to pass between an SMA's "
                f"legs. {cure}"
            )
        if np.minimum(legs - low, high - legs).min() < width / 2:
            return (
                f"The connector of port {each.number} overhangs the board's corner. Give a larger "
                "board.margin."
            )
    return None


def cautions(artwork: Artwork, frequency: float) -> list[str]:
    """What to know before ordering the board."""
    wavelength = 1e3 * LIGHT_SPEED / frequency
    notes = list(
        filter(
            None, (_connector_caution(artwork, wavelength), _hole_caution(artwork), _launch_caution(artwork))
        )
    )
    if (np.sort(artwork.size) > PANEL).any():
        notes.append(
            f"The board is {artwork.size[0]:.0f} x {artwork.size[1]:.0f} mm, larger than a usual "
            f"{PANEL[0]:.0f} x {PANEL[1]:.0f} mm panel. Ask the maker first, or build it in tiles."
        )
    return notes
