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
from playwright.sync_api import expect, sync_playwright

import arrayproof

PATIENCE_MS = 120_000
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
def browsing(server):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
    assert chromium, "Install Chromium, as ./dev test does."
    url, requested = f"http://127.0.0.1:{server.port}/", []
    expect.set_options(timeout=PATIENCE_MS)
    with (
        sync_playwright() as playwright,
        closing(playwright.chromium.launch(executable_path=chromium)) as browser,
    ):
        page = browser.new_page(viewport={"width": 1400, "height": 1000})
        page.set_default_timeout(PATIENCE_MS)
        page.on("request", lambda request: requested.append(request.url))
        page.goto(url)
        page.wait_for_function("window.did_handshake")
        yield page
    assert [each for each in requested if not each.startswith((url, "data:", "blob:"))] == []


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("gui")) as process:
        yield process


@pytest.fixture
def page(server):
    with browsing(server) as page:
        yield page


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose(page, label, option):
    page.locator(".q-select", has=page.get_by_text(label, exact=True)).click()
    page.get_by_role("option", name=option, exact=True).click()
    expect(page.get_by_role("listbox")).to_have_count(0)


def upload(page, name, content):
    page.locator("input[type=file]").set_input_files(
        {"name": name, "mimeType": "text/plain", "buffer": content}
    )


def downloaded(page, button, folder):
    with page.expect_download() as started:
        press(page, button)
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def solvers(server):
    found = []
    for child in psutil.Process(server.pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            found += [child] * ("openems" in child.name().lower())
    return found


def fill(page, values):
    for label, text in values.items():
        page.get_by_label(label, exact=True).last.fill(text)
        page.wait_for_timeout(80)  # a field sends its value at most every 50 ms, and may lose one on its blur


def same_as_the_command(page, folder, button="Synthesize"):
    """The result of the form's design file, once the page has shown the same verdict for it."""
    press(page, button)
    expect(page.locator(".verdict")).to_be_visible()
    result = getattr(arrayproof, button.lower())(downloaded(page, "Design file", folder))
    assert page.locator(".verdict").text_content() == result.verdict.upper()
    assert page.locator(".reason").text_content() == result.reason
    page.screenshot(path=folder / "page.png", full_page=True)
    return result


@pytest.mark.solver
def test_from_a_case_to_a_verdict_a_moved_beam_and_the_files(server, page, tmp_path):
    press(page, "Synthesize")
    expect(page.locator(".verdict")).to_have_text("PASS")
    expect(page.locator(".reason")).to_have_text(arrayproof.synthesize("demo").reason)

    press(page, "Verify")
    expect(page.locator(".task")).to_contain_text("openEMS")
    press(page, "Cancel")
    expect(page.locator(".message")).to_have_text("Cancelled.")
    assert solvers(server) == []
    expect(page.locator(".verdict")).to_have_count(0)

    page.get_by_label("Case", exact=True).fill("grid-2x2")
    page.get_by_role("option", name="grid-2x2").click()
    expect(page.locator(".design-title")).to_contain_text("Four thesis patches")
    choose(page, "Layout", "Linear")
    choose(page, "Quality", "draft")
    press(page, "Characterize")
    expect(page.locator(".verdict")).to_have_text("PASS")
    expect(page.get_by_role("columnheader", name=re.compile("full.wave", re.IGNORECASE))).to_be_visible()

    cut = page.locator("img").first
    before = cut.get_attribute("src")
    slider = page.locator(".beam-theta")
    slider.click(position={"x": 0.7 * slider.bounding_box()["width"], "y": 14})
    expect(page.get_by_text(re.compile(r"Steered to θ 3\d°"))).to_be_visible()
    assert cut.get_attribute("src") != before
    page.screenshot(path=tmp_path / "page.png", full_page=True)

    design = arrayproof.load_design(downloaded(page, "Design file", tmp_path))
    assert (design.layout.kind, design.layout.count, design.simulation.quality) == ("linear", (2,), "draft")
    assert "Four thesis patches" in downloaded(page, "Report", tmp_path).read_text(encoding="utf-8")
    with ZipFile(downloaded(page, "Exports", tmp_path)) as archive:
        assert {"design.toml", "elements.csv", "array.s2p"} <= set(archive.namelist())
        assert any(name.endswith(".dxf") for name in archive.namelist())


def test_a_thinned_plane_by_a_chosen_optimizer(page, tmp_path):
    choose(page, "Layout", "Planar")
    choose(page, "Array", "Thinned")
    choose(page, "Optimizer", "ga")
    fill(page, {"Elements (x, y)": "6 x 5", "Elements left on": "22"})
    fill(page, dict.fromkeys(("Null θ (°)", "Width (°)", "Depth (dB)"), ""))
    result = same_as_the_command(page, tmp_path)
    assert (len(result.array), np.count_nonzero(result.array.weights)) == (30, 22)
    assert (result.synthesized.method, result.design.goal.nulls) == ("ga", ())
    assert result.design.title.startswith("Changed from: ")


def test_a_spaced_line_with_a_second_null(page, tmp_path):
    choose(page, "Array", "Non-uniformly spaced")
    press(page, "Add a null")
    expect(page.get_by_label("Null θ (°)")).to_have_count(2)
    fill(page, {"Null θ (°)": "-55", "Depth (dB)": "-25", "Least spacing": "45 mm"})
    result = same_as_the_command(page, tmp_path)
    gaps = np.diff(result.array.positions[:, 0])
    assert gaps.min() >= 0.045 - 1e-9
    assert np.ptp(gaps) > 0.005
    assert [(null.theta, null.depth_db) for null in result.design.goal.nulls] == [(30, -30), (-55, -25)]


def test_a_shared_aperture(page, tmp_path):
    choose(page, "Array", "Shared aperture")
    fill(page, {"Second frequency": "2.9 GHz", "Second steer θ (°)": "10", "Second sidelobes (dB)": "-6"})
    second = same_as_the_command(page, tmp_path).second.design
    assert (second.frequency, second.excitation.steer.theta, second.goal.sidelobe_db) == (2.9e9, 10, -6)


def test_a_search_is_drawn_as_it_converges_and_can_be_cancelled(page):
    endless = """title = "Endless"
        frequency = "2.4 GHz"
        layout = { kind = "linear", count = 200, spacing = "0.5 lambda" }
        synthesis = { vary = "thinning", method = "ga", generations = 1000000 }"""
    upload(page, "endless.toml", endless.encode())
    expect(page.locator(".design-title")).to_have_text("Endless")
    press(page, "Synthesize")
    curve = page.locator(".convergence img")
    expect(curve).not_to_have_attribute("src", curve.get_attribute("src"))
    expect(page.get_by_role("button", name="Verify", exact=True)).to_be_disabled()
    press(page, "Cancel")
    expect(page.locator(".message")).to_have_text("Cancelled.")


@pytest.mark.solver
def test_verify_fails_what_compensate_repairs(page, tmp_path):
    choose(page, "Quality", "draft")
    fill(page, {"Elements (x, y)": "4", "Sidelobes (dB)": "-17", "Main lobe (°)": "70"})
    fill(page, {"Null θ (°)": "50", "Width (°)": "2", "Depth (dB)": "-30"})
    assert same_as_the_command(page, tmp_path, "Verify").verdict != "pass"
    press(page, "Compensate")
    expect(page.locator(".verdict")).to_have_text("PASS")
    expect(page.get_by_role("columnheader", name="Before")).to_be_visible()


@pytest.mark.solver
@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_the_command_leaves_no_solver_and_no_scratch_files(tmp_path, stop):
    with serving(tmp_path) as server, browsing(server) as page:
        choose(page, "Quality", "fine")
        press(page, "Verify")
        expect(page.locator(".task")).to_contain_text(re.compile(r"openEMS: [1-9]"))
        (solver,) = solvers(server)
        server.send_signal(stop)
        assert server.wait(PATIENCE_MS / 1000) == 128 + stop
    assert not solver.is_running()
    assert not [*tmp_path.glob("arrayproof-*"), *tmp_path.glob("cache/*")]


def test_an_uploaded_table_is_judged_and_users_text_stays_text(page):
    name = "<img src=x class=injected>.csv"
    table = b"x_mm,y_mm,amplitude,phase_deg\n" + b"".join(b"%d,0,1,0\n" % (62 * n) for n in range(8))
    upload(page, name, table)
    expect(page.locator(".design-title")).to_have_text(name)
    fill(page, {"Sidelobes (dB)": "-20"})
    press(page, "Synthesize")
    expect(page.locator(".verdict")).to_have_text("FAIL")  # uniform weights give about -13 dB

    page.get_by_label("Frequency", exact=True).fill("<b class=injected>")
    press(page, "Synthesize")
    expect(page.locator(".message")).to_contain_text("<b class=injected>")
    expect(page.locator(".injected, .verdict")).to_have_count(0)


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
