"""The page as a user meets it: the real command, real Chromium, real openEMS."""

import os
import re
import shutil
import subprocess
import sys
from contextlib import closing, suppress
from http.client import HTTPConnection
from zipfile import ZipFile

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

import arrayproof

PATIENCE_MS = 240_000
COMMAND = [sys.executable, "-m", "arrayproof", "gui", "--no-browser"]
WEBSOCKET = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("gui")
    # NiceGUI behaves differently where it sees pytest's variables.
    environment = {key: value for key, value in os.environ.items() if not key.startswith("PYTEST")}
    environment["ARRAYPROOF_CACHE"] = str(folder / "cache")
    with subprocess.Popen(COMMAND, stdout=subprocess.PIPE, text=True, env=environment, cwd=folder) as process:
        try:
            process.port = int(re.search(r"http://127\.0\.0\.1:(\d+)/", process.stdout.readline())[1])
            yield process
        finally:
            process.terminate()


@pytest.fixture
def page(server):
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


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def choose(page, label, option):
    page.locator(".q-select", has=page.get_by_text(label, exact=True)).click()
    page.get_by_role("option", name=option, exact=True).click()
    expect(page.get_by_role("listbox")).to_have_count(0)


def downloaded(page, button, folder):
    with page.expect_download() as started:
        press(page, button)
    path = folder / started.value.suggested_filename
    started.value.save_as(path)
    return path


def solvers(server):
    names = []
    for child in psutil.Process(server.pid).children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            names.append(child.name())
    return [name for name in names if "openems" in name.lower()]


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


def test_an_uploaded_table_is_judged_and_users_text_stays_text(page):
    name = "<img src=x class=injected>.csv"
    table = b"x_mm,y_mm,amplitude,phase_deg\n" + b"".join(b"%d,0,1,0\n" % (62 * n) for n in range(8))
    page.locator("input[type=file]").set_input_files({"name": name, "mimeType": "text/csv", "buffer": table})
    expect(page.locator(".design-title")).to_have_text(name)
    page.get_by_label("Sidelobes (dB)").fill("-20")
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
