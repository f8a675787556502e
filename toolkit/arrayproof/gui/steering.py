"""Sliders that move the beam of a characterized array, over the pattern that follows them."""

from nicegui import ui

from arrayproof.gui.job_panel import JobPanel
from arrayproof.gui.views import View
from arrayproof.workflows.reweight import steered


class SteeringSliders:
    def __init__(self, view: View, jobs: JobPanel) -> None:
        self._result, self._jobs = view.result, jobs
        steer = view.result.design.excitation.steer
        self._shown = steer.theta, steer.phi % 360
        with ui.grid(columns="auto 1fr").classes("w-full items-center pt-4 pr-4 gap-6"):
            ui.label("Beam θ (°)")
            self._theta = ui.slider(min=-80, max=80, value=self._shown[0]).classes("beam-theta")
            ui.label("Beam φ (°)")
            self._phi = ui.slider(min=0, max=360, step=5, value=self._shown[1])
        for slider in (self._theta, self._phi):
            slider.props("label-always")
        with ui.column().classes("w-full") as self._pattern:
            view.show_pattern()
        # Polled, so that a move made during a job is not lost.
        ui.timer(0.3, self._follow)

    async def _follow(self) -> None:
        wanted = self._theta.value or 0, self._phi.value or 0
        if wanted == self._shown or not self._jobs.idle:
            return
        theta, phi = self._shown = wanted
        with self._jobs.explaining():
            self._pattern.classes("opacity-30")
            try:
                moved = await self._jobs.run("Steering", lambda _: View.of(steered(self._result, theta, phi)))
            finally:
                self._pattern.clear()
            with self._pattern.classes(remove="opacity-30"):
                ui.label(
                    f"Steered to θ {theta:g}°, φ {phi:g}°. "
                    "The verdict and the downloads are of the design's own beam."
                )
                moved.show_pattern()
