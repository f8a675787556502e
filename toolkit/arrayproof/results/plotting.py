"""`Result.plot`: a result's plots, each on a matplotlib `Axes`."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import is_color_like

from arrayproof.core.errors import InputError
from arrayproof.design.arguments import as_choice, as_flag, as_list, as_number, wrong_argument
from arrayproof.patterns.metrics.cuts import cut_levels
from arrayproof.patterns.network.coupling import Pairs
from arrayproof.patterns.network.driven import DrivenArray
from arrayproof.plots.axes import axes_for, users_label
from arrayproof.plots.board import AMPLITUDE, PHASE, REFLECTION, plot_board
from arrayproof.plots.coupling import plot_coupling_distance, plot_s_matrix
from arrayproof.plots.cut import plot_cut
from arrayproof.plots.match import plot_impedance, plot_match
from arrayproof.plots.smith import plot_smith
from arrayproof.plots.sphere import plot_sphere
from arrayproof.plots.uv import plot_uv
from arrayproof.results import plot_data
from arrayproof.results.plot_data import QUANTITIES, Plottable, Trace
from arrayproof.results.records import FullWave

_SINGLE = ("array_factor", "ideal", "coupled", "full_wave", "before", "wanted")
_PATTERNS = (*_SINGLE, "reference", "other_frequencies")
_POLARIZATIONS = ("total", "co", "cross")
_CROSS_POLAR_DEPTH_DB = 60


class Plots:
    """A result's plots: `cut`, `uv`, `sphere`, `board`, `match`, `smith` and `coupling`.

    Each draws on the matplotlib `Axes` given as `ax` and returns it. With no `ax` it makes a pyplot figure,
    which a notebook shows, as does `plt.show()`; `ax.figure.savefig("cut.pdf")` saves it. Each raises
    `InputError` for a bad argument, and where the result lacks the data.
    """

    def __init__(self, result: Plottable) -> None:
        self._result = result
        self._limits: dict[
            float, list[tuple[float, float, float]]
        ] = {}  # by phi; a main lobe is slow to find

    def __repr__(self) -> str:
        return "<Plots: cut, uv, sphere, board, match, smith, coupling>"

    def cut(
        self,
        phi: float | None = None,
        polar: bool = False,
        ax: Axes | None = None,
        *,
        pattern: str | Sequence[str] | None = None,
        quantity: str = "level",
        polarization: str = "total",
        full_circle: bool | None = None,
        floor_db: float | None = None,
        limits: bool = True,
        error: bool = True,
        label: str | None = None,
        color: Any = None,
    ) -> Axes:
        """The patterns over theta, in a plane through broadside. A negative theta lies at `phi` + 180°.

        Args:
            phi: Any plane, in degrees. By default the first of `result.cuts.phi_deg`.
            polar: Draw on a polar Axes, with broadside up.
            pattern: One or more of "array_factor", "ideal", "full_wave", "reference" (from `against`),
                "coupled" (the network model's), "before" and "wanted" (a compensation's given weights, in
                full wave and ideal) and "other_frequencies" (the lowest and the highest). By default
                those of the first four that suit the other options; after `compensate`, before and after.
            quantity: "level" is dB from each pattern's own peak. "directivity" and "gain" (realized, so
                with mismatch and loss, and only of a full-wave pattern) are dBi.
            polarization: "total", "co", "cross" or "both", by Ludwig's third definition with the co-polar
                field along y. Levels are from the peak of the total field.
            full_circle: Theta from -180° to 180° rather than from -90° to 90°. By default, if `polar`.
            floor_db: The lowest value shown, in the quantity's unit.
            limits: Draw the goal's limits where they hold, if the judged pattern's total field is shown.
            error: Shade the range in which the true full-wave level lies, if its total field is shown.
            label, color: For the last pattern, to tell several results apart on one Axes.

        Example:
            result.plot.cut(phi=90, polar=True, quantity="gain", polarization="both")
        """
        result, polar = self._result, as_flag("polar", polar)
        phi = float(result.cuts.phi_deg[0]) if phi is None else as_number("phi", phi, "an angle in degrees")
        quantity = as_choice("quantity", quantity, QUANTITIES)
        polarization = as_choice("polarization", polarization, (*_POLARIZATIONS, "both"))
        turns = 2 if (polar if full_circle is None else as_flag("full_circle", full_circle)) else 1
        theta = turns * np.linspace(-90, 90, turns * (len(result.cuts.theta_deg) - 1) + 1)
        limits, error = as_flag("limits", limits), as_flag("error", error)
        if label is not None and not (isinstance(label, str) and label.strip()):
            raise wrong_argument("label", label, "some text")
        if color is not None and not is_color_like(color):
            raise wrong_argument("color", color, 'a matplotlib color, such as "red" or "#0b5cad"')

        if pattern is None:
            names = self._usual_patterns(quantity, polarization, full_circle=turns == 2)
        else:
            names = [as_choice("pattern", name, _PATTERNS) for name in as_list(pattern) or [pattern]]
        traces = plot_data.traces(
            result, [name for name in names if name != "reference"], quantity, polarization
        )
        curves = [
            (each.label, cut_levels(each.pattern, each.unit_field, phi, theta), each.style) for each in traces
        ]
        peaks = [trace.peak_db for trace in traces]
        if "reference" in names:
            # Unless it was asked for, the reference is left out of a plot that it cannot be in.
            with suppress(*[InputError] * (pattern is None)):
                if polarization != "total":
                    raise InputError('polarization: the reference has only its "total" field. Plot that.')
                levels = plot_data.reference_levels(result, quantity, phi, theta)
                curves.append(("Reference", levels, plot_data.REFERENCE_STYLE))
                peaks = peaks or [float(np.nanmax(levels))]
        floor = self._floor_db(floor_db, max(peaks), polarization)

        totals = {trace.evaluation: trace.peak_db for trace in traces if polarization == "total"}
        spans, masks, error_range = [], [], None
        if limits and result.judged in totals:
            if phi not in self._limits:
                self._limits[phi] = plot_data.limits_in(result, phi)
            spans = [(start, stop, level + totals[result.judged]) for start, stop, level in self._limits[phi]]
            masks = [
                (at, level + totals[result.judged], lower)
                for at, level, lower in plot_data.masks_in(result, phi)
            ]
        if error and result.full_wave in totals:
            error_range = plot_data.error_range(result.full_wave, phi, theta)
            error_range = None if error_range is None else error_range + totals[result.full_wave]

        axes = axes_for(ax, "polar" if polar else "rectilinear")
        last = len(traces) or 1
        for index in range(last - (2 if polarization == "both" else 1), last):
            name, levels, style = curves[index]
            part = name[name.find(",") :] if polarization != "total" else ""
            name = name if label is None else users_label(axes, label) + part
            curves[index] = name, levels, style if color is None else {**style, "color": color}
        drawn = {name: (levels, style) for name, levels, style in curves}
        return plot_cut(
            theta,
            drawn,
            phi,
            (floor, max(peaks)),
            quantity=QUANTITIES[quantity],
            limits=spans,
            masks=masks,
            error_range=error_range,
            polar=polar,
            ax=axes,
        )

    def uv(
        self,
        ax: Axes | None = None,
        *,
        pattern: str | None = None,
        quantity: str = "level",
        polarization: str = "total",
        floor_db: float | None = None,
    ) -> Axes:
        """One pattern over the front hemisphere, at u = sin θ cos φ and v = sin θ sin φ.

        The rings are at θ = 30° and 60°. `pattern` is "array_factor", "ideal", "full_wave" or "before"; by
        default the full-wave one, or else the ideal. The others are as for `cut`, with one polarization.
        """
        trace, range_db, name = self._single(pattern, quantity, polarization, floor_db)
        return plot_uv(trace.pattern, trace.unit_field, self._result.lobe, range_db, name, ax)

    def sphere(
        self,
        ax: Axes | None = None,
        *,
        pattern: str | None = None,
        quantity: str = "level",
        polarization: str = "total",
        floor_db: float | None = None,
    ) -> Axes:
        """One pattern in 3D, on an Axes with `projection="3d"`. The radius is the decibels above the floor.

        The options are those of `uv`. `ax.view_init(elev, azim)` turns the view.
        """
        trace, range_db, name = self._single(pattern, quantity, polarization, floor_db)
        extent, peak = plot_data.extent(self._result), trace.evaluation.metrics.peak
        return plot_sphere(trace.pattern, trace.unit_field, extent, peak, range_db, name, ax)

    def board(self, ax: Axes | None = None, *, show: str = "amplitude") -> Axes:
        """The board from above, in millimeters, with a dot at each port.

        `show` colors each element by its weight's "amplitude" (from the largest) or "phase", or by its active
        "reflection" at the design frequency; one that is not driven is white. "copper" leaves it plain.
        """
        board, show = (
            self._result.board,
            as_choice("show", show, ("amplitude", "phase", "reflection", "copper")),
        )
        if show == "copper":
            return plot_board(board, ax=ax)
        if show == "reflection":
            return plot_board(board, self._matched("board").port_reflection_db, REFLECTION, ax)
        weights = self._result.array.weights[board.elements]
        weights = np.where(weights == 0, np.nan, weights / np.abs(weights).max())
        if show == "phase":
            return plot_board(board, np.angle(weights, deg=True), PHASE, ax)
        return plot_board(board, np.abs(weights), AMPLITUDE, ax)

    def match(self, ax: Axes | None = None, *, show: str = "reflection", port: int | None = None) -> Axes:
        """The match over frequency, with all ports driven by the weights.

        Args:
            show: "reflection" in dB or "vswr", of each port and in total, with the band in which the total is
                under -10 dB (`full_wave.bandwidth_hz`); or each port's "impedance" in ohms.
            port: One port alone, from 1, and then its own band. All are still driven.
        """
        show, driven = (
            as_choice("show", show, ("reflection", "vswr", "impedance")),
            self._driven("match", port),
        )
        if len(driven.band) == 1:
            raise InputError(
                "plot.match: the S-matrix is known at one frequency alone. Import a Touchstone file with a "
                'sweep, or use plot.smith() or plot.board(show="reflection").'
            )
        if show == "impedance":
            return plot_impedance(driven, ax)
        return plot_match(
            driven, vswr=show == "vswr", total="Total" if port is None else f"Port {port}", ax=ax
        )

    def smith(self, ax: Axes | None = None, *, port: int | None = None) -> Axes:
        """Each port's active reflection over frequency on a Smith chart for 50 Ω, with all ports driven.

        The heavy line is their mean by incident power, marked at the design frequency.
        `port` is as for `match`.
        """
        return plot_smith(self._driven("smith", port), mean="Mean" if port is None else f"Port {port}", ax=ax)

    def coupling(self, ax: Axes | None = None, *, show: str = "matrix") -> Axes:
        """The coupling between the ports of a characterized board, in dB at the design frequency.

        `show` is the S-"matrix", with port 1 at the top, or every pair over its "distance" in wavelengths.
        """
        show, full_wave = as_choice("show", show, ("matrix", "distance")), self._result.full_wave
        if full_wave is None or (array := full_wave.characterized) is None:
            raise InputError(
                "plot.coupling: this result has no S-matrix. Run `arrayproof.characterize` on its design."
            )
        self._matched("coupling")
        if show == "matrix":
            return plot_s_matrix(array.design_scattering, ax)
        if len(array.positions) == 1:
            raise InputError('plot.coupling: one port makes no pair. Use show="matrix", or plot.match().')
        return plot_coupling_distance(Pairs.of(array), ax)

    def _usual_patterns(self, quantity: str, polarization: str, *, full_circle: bool) -> list[str]:
        kinds: list[str] = [each.kind for each in self._result.evaluations]
        if polarization != "total":
            return kinds[-1:]
        if repair := self._result.compensation:
            # Repaired weights are not meant for the ideal pattern. A folder keeps none from before.
            stored = isinstance(before := repair.before.judged, FullWave) and before.has_fields
            wanted = ["wanted"] * bool(repair.difference_db and quantity != "gain")
            kinds = [*wanted, "before", "full_wave"] if stored else ["full_wave"]
        elif quantity == "gain":
            kinds = kinds[-1:]
        elif full_circle and self._result.judged.kind != "array_factor":
            kinds = kinds[1:]  # an array factor's back half only mirrors its front
        return [*kinds, "reference"]

    def _single(
        self, pattern: str | None, quantity: str, polarization: str, floor_db: float | None
    ) -> tuple[Trace, tuple[float, float], str]:
        """One pattern, the range of its colors, and the name of their scale."""
        name = (
            self._result.evaluations[-1].kind if pattern is None else as_choice("pattern", pattern, _SINGLE)
        )
        quantity = as_choice("quantity", quantity, QUANTITIES)
        polarization = as_choice("polarization", polarization, _POLARIZATIONS)
        (trace,) = plot_data.traces(self._result, [name], quantity, polarization)
        scale = QUANTITIES[quantity]
        range_db = self._floor_db(floor_db, trace.peak_db, polarization), trace.peak_db
        return trace, range_db, f"{trace.label}: {scale[0].lower()}{scale[1:]}"

    def _floor_db(self, given: float | None, peak_db: float, polarization: str) -> float:
        if given is not None:
            if (floor := as_number("floor_db", given, "decibels, such as -50")) >= peak_db:
                raise wrong_argument("floor_db", given, f"a value under the pattern's peak of {peak_db:z.1f}")
            return floor
        depth = max(
            plot_data.depth_db(self._result), _CROSS_POLAR_DEPTH_DB * (polarization in ("cross", "both"))
        )
        return 5 * round(peak_db / 5) - depth

    def _matched(self, plot: str) -> FullWave:
        """The full-wave record, if it knows the ports' reflections."""
        if (full_wave := self._result.full_wave) is None:
            raise InputError(f"plot.{plot}: {plot_data.NEEDS_FULL_WAVE}")
        if not full_wave.driven.has_match:
            raise InputError(
                f"plot.{plot}: the imported patterns came with no S-matrix. Put the array's Touchstone file "
                "(.sNp) beside them, and run again."
            )
        return full_wave

    def _driven(self, plot: str, port: int | None) -> DrivenArray:
        """The waves of all ports, or of one."""
        driven = self._matched(plot).driven
        if port is None:
            return driven
        count = driven.incident.shape[1]
        expected = f"a port's number, from 1 to {count}"
        if as_number("port", port, expected) not in range(1, count + 1):
            raise wrong_argument("port", port, expected)
        own = [int(port) - 1]
        if np.isnan(driven.active_reflection[:, own]).all():
            raise InputError(
                f"port: port {port} is not driven, so it has no active reflection. Pick another."
            )
        return replace(driven, incident=driven.incident[:, own], reflected=driven.reflected[:, own])
