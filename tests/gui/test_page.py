"""The page as a user meets it: the real command, real Chromium, real openEMS."""

import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import closing, contextmanager, suppress
from http.client import HTTPConnection
from zipfile import ZipFile

import numpy as np
import psutil
import pytest
import skrf
from playwright.sync_api import expect, sync_playwright

import arrayproof
from arrayproof.core.units import length_text
from arrayproof.formats.tables.elements import load_array

PATIENCE_MS = 120_000
DESK, PHONE = {"width": 1440, "height": 900}, {"width": 390, "height": 844}
COMMAND = [sys.executable, "-m", "arrayproof", "gui", "--no-browser"]
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@contextmanager
def serving(folder):
    # NiceGUI behaves differently where it sees pytest's variables.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST")}
    environment |= {"ARRAYPROOF_CACHE": str(folder / "cache"), "TMPDIR": str(folder)}
    with (
        (folder / "log").open("w") as log,
        subprocess.Popen(
            COMMAND, stdout=subprocess.PIPE, stderr=log, text=True, env=environment, cwd=folder
        ) as process,
    ):
        try:
            process.port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())[1])
            yield process
        finally:
            process.terminate()
    assert "Traceback" not in (folder / "log").read_text()


@contextmanager
def browsing(browser, server):
    url, requested, faults = f"http://127.0.0.1:{server.port}/", [], []
    with closing(browser.new_page()) as page:
        page.on("request", lambda request: requested.append(request.url))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(url)
        yield page
    assert [each for each in requested if not each.startswith((url, "data:", "blob:"))] == []
    assert faults == []


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert chromium, "Install Chromium, as ./dev test does."
    expect.set_options(timeout=PATIENCE_MS)
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=chromium)) as chrome,
    ):
        context = chrome.new_context(viewport=DESK)
        context.set_default_timeout(PATIENCE_MS)
        # With no GPU, each frame of an animation takes the solver's time.
        context.add_init_script(
            "addEventListener('load', () => document.head.insertAdjacentHTML('beforeend',"
            "'<style>*, ::before, ::after {transition: none !important; animation: none "
            "!important}</style>'))"
        )
        yield context


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("gui")) as process:
        yield process


@pytest.fixture
def page(browser, server):
    with browsing(browser, server) as page:
        yield page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).first.click()


def unfold(page, title):
    page.get_by_text(title, exact=True).click()


def field(page, label):
    return page.get_by_label(label, exact=True).last


def fill(page, values):
    for label, text in values.items():
        field(page, label).fill(text)


def choose(page, label, option):
    page.locator(".q-select", has=page.get_by_text(label, exact=True)).click()
    page.get_by_role("option", name=option).first.click()
    expect(page.get_by_role("listbox")).to_have_count(0)


def open_case(page, name):
    field(page, "Open a case").fill(name)
    page.get_by_role("option", name=name, exact=True).click()
    expect(field(page, "Title")).to_have_value(arrayproof.load_design(name).title)


def upload(page, button, name, content):
    with page.expect_file_chooser() as dialog:
        press(page, button)
    dialog.value.set_files({"name": name, "mimeType": "text/plain", "buffer": content})


def downloaded(page, button, folder):
    with page.expect_download() as started:
        press(page, button)
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def design_in(saved):
    """It is a zip where the design names other files."""
    if saved.suffix == ".zip":
        shutil.unpack_archive(saved, saved := saved.with_suffix(""))
    return arrayproof.load_design(saved)


def solvers(server):
    found = []
    for child in psutil.Process(server.pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            found += [child] * ("openems" in child.name().lower())
    return found


def verdict(page):
    return page.locator(".verdict:visible")


def previewed(page, text):
    expect(page.locator(".preview[data-state=current]")).to_contain_text(text)


def fits_a_phone(page):
    page.set_viewport_size(PHONE)
    beyond = """[...document.querySelectorAll(".q-btn, .q-field, .text, td, img")]
        .filter(each => each.getBoundingClientRect().right > innerWidth).map(each => each.className)"""
    assert page.evaluate(beyond) == []
    page.set_viewport_size(DESK)


def same_as_the_command(page, folder):
    """The result of the form's design file, once the page has shown the same verdict for it."""
    result = arrayproof.synthesize(downloaded(page, "Save design", folder))
    expect(verdict(page)).to_have_count(0)
    press(page, "Synthesize")
    expect(verdict(page)).to_have_text(result.verdict.upper())
    expect(page.locator(".reason")).to_have_text(result.reason.replace("`", ""))
    expect(page.locator(".basis")).to_have_text("Ideal, not simulated")
    return result


def test_the_preview_follows_the_form_and_a_new_frequency_has_its_cures(server, page):
    previewed(page, "optimized for the goal")
    expect(page.locator(".preview img")).to_have_count(2)
    fits_a_phone(page)

    open_case(page, "grid-2x2")
    fill(page, {"Frequency": "28 GHz"})
    press(page, "Calculate the patch for 28 GHz")
    expect(page.locator('[data-key="board.thickness"].faulty + .notes code')).to_have_text(
        'board.thickness = "0.254 mm"'
    )
    expect(page.locator(".preview img").first).to_be_hidden()
    fits_a_phone(page)
    press(page, "Set thickness to 0.254 mm")
    expect(field(page, "Thickness")).to_have_value("0.254 mm")
    press(page, "Scale it to 0.5003 lambda")
    scaled = arrayproof.load_design("grid-2x2").replace(
        frequency="28 GHz", element={"use": "fr4"}, board={"thickness": "0.254 mm"}
    )
    ideal = arrayproof.synthesize(scaled.replace(layout={"spacing": "0.5003 lambda"})).ideal
    previewed(page, f"{ideal.metrics.directivity_dbi:.1f} dBi")
    press(page, "Undo")
    expect(field(page, "Spacing")).to_have_value("62.5 mm")
    expect(field(page, "Title")).to_have_value(scaled.title)

    name = "<img src=x class=injected>.csv"
    table = b"x_lambda,amplitude\n" + b"".join(b"%g,1\n" % (n / 2) for n in range(8))
    fill(page, {"Frequency": "2.4 GHz"})
    upload(page, "Open files", name, table)
    expect(field(page, "Title")).to_have_value(name)
    fill(page, {"Sidelobes (dB)": "-20"})
    press(page, "Synthesize")
    expect(verdict(page)).to_have_text("FAIL")  # uniform weights give about -13 dB
    fill(page, {"Frequency": "`<b class=injected>`"})
    expect(page.locator('[data-key="frequency"] + .notes')).to_contain_text("<b class=injected>")
    expect(page.locator(".injected")).to_have_count(0)
    expect(verdict(page)).to_have_count(0)
    press(page, "Go back to that design")
    expect(verdict(page)).to_have_text("FAIL")

    page.reload()
    expect(field(page, "Title")).to_have_value(name)
    expect(verdict(page)).to_have_text("FAIL")
    fill(page, {"Sidelobes (dB)": "-10"})
    press(page, "Synthesize")  # on the table that was uploaded before
    expect(verdict(page)).to_have_text("PASS")
    with browsing(page.context, server) as other_tab:
        expect(field(other_tab, "Title")).to_have_value("My array")


@pytest.mark.solver
def test_from_the_start_to_gerber_files_and_back_from_the_bench(page, tmp_path):
    fill(page, {"Title": "Pair", "Elements": "2", "Sidelobes (dB)": "", "Main lobe (°)": ""})
    press(page, "Remove this null")
    choose(page, "Optimize for the goal", "Nothing")
    choose(page, "Feed", "Corporate")
    choose(page, "Quality", "draft")
    unfold(page, "Gain, match and tolerance")
    unfold(page, "Patch, margin and copper")
    fill(page, {"Most reflection (dB)": "-10", "Board margin": "5 mm"})
    press(page, "Tune")
    expect(verdict(page)).to_have_text("TUNED")
    expect(page.locator(".basis")).to_contain_text("the array is ideal")
    press(page, "Build")
    expect(verdict(page)).to_have_text("PASS", timeout=5 * PATIENCE_MS)
    expect(page.locator(".basis")).to_have_text("Simulated in openEMS")
    fits_a_phone(page)

    everything = downloaded(page, "All files", tmp_path)
    shutil.unpack_archive(everything, folder := tmp_path / "built")
    with ZipFile(downloaded(page, "Gerber files", tmp_path)) as gerber:
        layers = [name for name in gerber.namelist() if b"%FSLA" in gerber.read(name)]
        assert len(layers) >= 3
        assert all(gerber.read(name) == (folder / name).read_bytes() for name in layers)
    built = arrayproof.load_design(folder)
    press(page, "Use this design")
    expect(field(page, "Patch length")).to_have_value(length_text(built.element.length, built.frequency))
    expect(verdict(page)).to_have_text("PASS")

    open_case(page, "ring-8")
    expect(verdict(page)).to_have_count(0)
    upload(page, "Open files", everything.name, everything.read_bytes())
    expect(field(page, "Title")).to_have_value("Pair")
    unfold(page, "Measurements of a real board")
    # The board's own simulation, 0.1 % lower: so near that the fit needs no new run.
    board = skrf.Network(next(folder.rglob("*.s1p")))
    board.frequency = skrf.Frequency.from_f(0.999 * board.f, unit="hz")
    board.write_touchstone(tmp_path / "board.s1p")
    upload(page, "Add measurements", "board.s1p", (tmp_path / "board.s1p").read_bytes())
    expect(page.locator(".measurement")).to_be_visible()
    press(page, "Compare")
    expect(page.get_by_text("board.s1p: S11.")).to_be_visible()
    press(page, "Fit the laminate")
    expect(verdict(page)).to_have_text("FITTED")
    fitted = design_in(downloaded(page, "Save this design", tmp_path))
    assert fitted.board.permittivity == pytest.approx(4.3 / 0.999**2, abs=0.003)
    assert (fitted.element.length, fitted.feed) == (built.element.length, built.feed)


@pytest.mark.solver
def test_verify_fails_what_compensate_repairs_and_the_beam_can_be_moved(server, page, tmp_path):
    choose(page, "Quality", "fine")  # so that it outlasts the edits
    press(page, "Verify")
    expect(page.locator(".task")).to_contain_text("openEMS")
    choose(page, "Quality", "draft")
    fill(page, {"Elements": "4", "Sidelobes (dB)": "-17", "Main lobe (°)": "70"})
    fill(page, {"Null θ (°)": "50", "Width (°)": "2", "Depth (dB)": "-30"})
    previewed(page, "283 × 92 mm")  # it does not wait for the solver
    press(page, "Cancel")
    expect(page.locator(".message")).to_have_text("Cancelled.")
    assert solvers(server) == []
    expect(verdict(page)).to_have_count(0)

    press(page, "Characterize")
    expect(verdict(page)).to_have_text(re.compile("FAIL|UNRESOLVED"))
    expect(
        page.get_by_role("columnheader", name=re.compile("full.wave", re.IGNORECASE)).first
    ).to_be_visible()
    cut, slider = page.locator(".result img").first, page.locator(".beam-theta")
    before = cut.get_attribute("src")
    slider.click(position={"x": 0.7 * slider.bounding_box()["width"], "y": 14})
    expect(page.get_by_text(re.compile(r"Steered to θ 3\d°"))).to_be_visible()
    assert cut.get_attribute("src") != before

    press(page, "Compensate")
    expect(verdict(page)).to_have_text("PASS")
    expect(page.get_by_role("columnheader", name="Before")).to_be_visible()
    assert "My array" in downloaded(page, "Report", tmp_path).read_text(encoding="utf-8")
    press(page, "Use this design")
    expect(page.locator('[data-key="layout.file"]')).to_contain_text("elements.csv")
    repaired = design_in(downloaded(page, "Save design", tmp_path))
    assert (repaired.synthesis, len(load_array(repaired))) == (None, 4)


def test_the_optimizers_give_what_the_command_gives(page, tmp_path):
    press(page, "Add a null")
    expect(page.get_by_label("Null θ (°)")).to_have_count(2)
    fill(page, {"Elements": "6", "Null θ (°)": "-55"})
    choose(page, "Optimize for the goal", "Positions")
    # The null is completed last, so that no preview searches for a design on the way.
    fill(page, {"Least spacing": "45 mm", "Depth (dB)": "-25"})
    result = same_as_the_command(page, tmp_path)
    gaps = np.diff(result.array.positions[:, 0])
    assert gaps.min() >= 0.045 - 1e-9
    assert np.ptp(gaps) > 0.005
    assert [(null.theta, null.depth_db) for null in result.design.goal.nulls] == [(30, -30), (-55, -25)]

    unfold(page, "More")
    choose(page, "Subarrays", "Two")
    fill(page, {"Second frequency": "2.9 GHz", "Second steer θ (°)": "10", "Second sidelobes (dB)": "-6"})
    second = same_as_the_command(page, tmp_path).second.design
    assert (second.frequency, second.excitation.steer.theta, second.goal.sidelobe_db) == (2.9e9, 10, -6)

    endless = """title = "Endless"
        frequency = "2.4 GHz"
        layout = { kind = "linear", count = 200, spacing = "0.5 lambda" }
        synthesis = { vary = "thinning", method = "ga", generations = 1000000 }"""
    upload(page, "Open files", "endless.toml", endless.encode())
    expect(field(page, "Title")).to_have_value("Endless")
    press(page, "Synthesize")
    expect(page.get_by_role("button", name="Verify", exact=True)).to_be_disabled()
    fill(page, {"Elements": "2000"})  # supersedes the preview's search
    expect(page.locator(".veil")).to_contain_text("too large")
    curve = page.locator(".convergence img")
    expect(curve).not_to_have_attribute("src", curve.get_attribute("src"))
    press(page, "Cancel")
    expect(page.locator(".message")).to_have_text("Cancelled.")


@pytest.mark.solver
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_the_command_leaves_no_solver_and_no_scratch_files(browser, tmp_path, stop):
    with serving(tmp_path) as server, browsing(browser, server) as page:
        choose(page, "Quality", "fine")  # so that the run outlasts the signal's way to it
        press(page, "Verify")
        expect(page.locator(".task")).to_contain_text(re.compile(r"openEMS: [1-9]"))
        (solver,) = solvers(server)
        server.send_signal(stop)
        assert server.wait(PATIENCE_MS / 1000) == 128 + stop
    assert not solver.is_running()
    assert not [*tmp_path.glob("arrayproof-*"), *tmp_path.glob("cache/*")]


def status(server, path, headers):
    with closing(HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE_MS / 1000)) as connection:
        connection.request("GET", path, headers=headers)
        with connection.getresponse() as response:
            return response.status


def test_only_its_own_page_is_answered(server):
    socket = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
    own = {"Origin": f"http://127.0.0.1:{server.port}"}
    for path, headers, accepted in (("/", {}, 200), (socket, WEBSOCKET, 101)):
        assert status(server, path, headers | own) == accepted
        for foreign in (
            {"Host": f"other.example:{server.port}"},
            {"Origin": "http://other.example"},
            {"Origin": "http://127.0.0.1:1"},
            {"Origin": "null"},
            {"Sec-Fetch-Site": "cross-site"},
        ):
            assert status(server, path, headers | foreign) == 403
    listening = [each for each in psutil.Process(server.pid).net_connections() if each.status == "LISTEN"]
    assert [tuple(each.laddr) for each in listening] == [("127.0.0.1", server.port)]


def test_without_the_extra_the_command_says_what_to_install():
    script = "import sys; sys.modules['nicegui'] = None; from arrayproof.cli import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "gui"], capture_output=True, text=True)
    assert done.returncode == 2
    assert 'pip install ".[gui]"' in done.stderr
