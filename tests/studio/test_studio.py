"""The real command, driven by real Chromium, and its server asked directly."""

import base64
import http.client
import json
import os
import shutil
from urllib.parse import urlsplit

import mido
import numpy as np
import pytest
import soundfile
from playwright.sync_api import expect
from sound import RATE, cents_off, dry, held
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from rbfsynth import Preset, RbfsynthError, Synth, render
from rbfsynth.preset.bank import factory_presets
from rbfsynth.studio.library import Library
from scripts.studio_rig import CHROMIUM, chromium, open_page, studio_url

MINE = "# Mine\nrelease: 0.1  # short\nmap:\n  s1: -2.0   # the drive\nreverb: 0\n"
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("presets")


@pytest.fixture(scope="module")
def url(folder):
    with studio_url("paper", folder=folder) as address:
        yield address


@pytest.fixture(scope="module")
def browser():
    if not CHROMIUM:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("these tests need chromium")
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser, url, folder):
    (folder / "mine.yaml").write_text(MINE)
    opened, trouble = open_page(browser, url), []
    opened.on("pageerror", lambda error: trouble.append(error))
    opened.on("request", lambda request: "127.0.0.1" in request.url or trouble.append(request.url))
    yield opened
    opened.close()
    assert not trouble


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def wait_until(page, condition):
    for _ in range(300):
        if page.evaluate(condition):
            return
        page.wait_for_timeout(50)
    pytest.fail(condition)


def drag(page, handle, across, down):
    box = page.get_by_label(handle, exact=True).locator("circle").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + across, y + down, steps=8)
    page.mouse.up()


def drop(page, path):
    carried = page.evaluate_handle(
        """([name, data]) => {
          const carried = new DataTransfer();
          carried.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt())], name));
          return carried;
        }""",
        [path.name, base64.b64encode(path.read_bytes()).decode()],
    )
    page.dispatch_event("#map", "drop", {"dataTransfer": carried})


def assert_pitch(page, key):
    """A busy machine can leave a gap, so it listens more than once."""
    wait_until(page, "level(16384) > 0.05")
    for _ in range(20):
        page.wait_for_timeout(400)
        if abs(cents := cents_off(np.array(page.evaluate("heard(16384)")), key)) < 0.3:
            return
    pytest.fail(f"{cents} cents off")


def test_dragging_s1_across_the_threshold_stops_and_starts_the_sound(page):
    page.click("#hold")
    wait_until(page, "level() > 0.05")
    drag(page, "S1 handle", 40, -50)
    expect(page.locator("#verdict")).to_contain_text("Silent: S1 must be below -1.43")
    wait_until(page, "level(16384) < 1e-5")
    drag(page, "S1 handle", -50, 60)
    wait_until(page, "level() > 0.05")
    expect(page.locator("#regime")).to_have_text("Steady")


def test_mouse_computer_keyboard_and_web_midi_play_in_tune(page):
    button(page, "A4").hover(position={"x": 12, "y": 65})
    page.mouse.down()
    assert_pitch(page, 69)
    page.mouse.up()
    wait_until(page, "level(16384) == 0")
    page.keyboard.down("d")
    assert_pitch(page, 64)
    expect(page.locator("#pitch")).to_contain_text("E4 · 329.63 Hz")
    page.keyboard.up("d")
    wait_until(page, "level(16384) == 0")
    # There is no MIDI driver to lend Chromium, so this stands in for its ports.
    page.evaluate("""() => {
      window.port = { name: "Keys" };
      navigator.requestMIDIAccess = async () => ({ inputs: new Map([[1, port]]) });
    }""")
    page.click("#midi")
    expect(page.locator("#notice")).to_have_text("Playing from Keys.")
    page.evaluate("port.onmidimessage({ data: new Uint8Array([0x90, 50, 100]) })")
    assert_pitch(page, 50)


def test_points_plane_and_sliders_edit_the_yaml_and_undo_by_the_gesture(page):
    yaml, original = page.locator("#yaml"), factory_presets()["paper"].read_text()
    drag(page, "Point at 100 handle", 0, -30)
    expect(yaml).not_to_have_value(original)
    expect(page.get_by_label("Point at -100 handle")).not_to_have_attribute("aria-valuenow", "100")
    page.click("#undo")
    expect(yaml).to_have_value(original)
    # The plane is worked out at the lowest priority, so other tests can hold it up.
    page.locator("#plane rect.chaotic").last.click(timeout=240_000)
    expect(page.locator("#regime")).to_have_text("Chaotic")
    page.keyboard.press("Control+z")
    expect(page.get_by_label("S1 handle")).to_have_attribute("aria-valuenow", "-2")
    page.get_by_label("S1 handle").press("ArrowLeft")
    expect(yaml).to_have_value(original.replace("s1: -2.0", "s1: -2.05"))
    page.get_by_label("noise").press("End")
    expect(yaml).to_have_value(edited := original.replace("s1: -2.0", "s1: -2.05") + "noise: 1\n")
    page.click("#undo")
    page.click("#redo")
    expect(yaml).to_have_value(edited)


def test_broken_yaml_names_its_line_and_is_kept_but_not_saved(page, url):
    page.fill("#yaml", "map: {}\natack: 1")
    expect(page.locator("#problem")).to_contain_text("paper.yaml, line 2: There is no key 'atack'")
    page.reload()
    expect(page.locator("#regime")).to_have_text("Steady")
    expect(page.locator("#yaml")).to_have_value("map: {}\natack: 1")
    assert ask(url, "/api/save", {"file": "broken", "text": "map: ["})[0] == 400
    page.click("#undo")
    expect(page.locator("#problem")).to_be_hidden()


def test_unsaved_edit_survives_a_visit_to_another_preset(page):
    page.fill("#yaml", "map: {s1: -3}")
    for name, value in (("oboe", "-1.5"), ("paper", "-3"), ("paper", "-2")):
        button(page, name).click()
        expect(page.get_by_label("S1 handle")).to_have_attribute("aria-valuenow", value)


def test_edit_survives_a_reload_and_saves_with_its_comments(page, folder):
    button(page, "mine.yaml").click()
    expect(page.locator("#name")).to_have_text("mine")
    page.get_by_label("S2 handle").press("ArrowUp")
    expect(page.locator("#yaml")).to_have_value(
        edited := MINE.replace("drive\n", "drive\n  s2: -0.05\n")
    )
    page.reload()
    expect(page.locator("#unsaved")).to_have_text("not saved")
    expect(page.locator("#name")).to_have_text("mine")
    page.click("#save")
    expect(page.locator("#unsaved")).to_be_empty()
    assert (folder / "mine.yaml").read_text() == edited
    button(page, "flute").click()
    expect(page.locator("#name")).to_have_text("flute")
    button(page, "mine.yaml").click()
    expect(page.locator("#yaml")).to_have_value(edited)


def test_file_that_changed_on_disk_is_replaced_only_on_request(page, folder):
    button(page, "mine.yaml").click()
    expect(page.locator("#name")).to_have_text("mine")
    (folder / "mine.yaml").write_text("map: {}")
    page.click("#save")
    expect(page.locator("#conflict")).to_contain_text("has changed on disk")
    button(page, "Cancel").click()
    assert (folder / "mine.yaml").read_text() == "map: {}"
    page.click("#save")
    button(page, "Replace").click()
    expect(page.locator("#notice")).to_contain_text("Saved mine.yaml")
    assert (folder / "mine.yaml").read_text() == MINE


def test_dropped_files_are_learned_rendered_or_refused(page, tmp_path, command):
    soundfile.write(tmp_path / "reed.wav", held(dry("oboe"), 62), RATE)
    mido.MidiFile(tracks=[[mido.Message("note_on", note=60, time=9)]]).save(tmp_path / "tune.mid")
    drop(page, tmp_path / "tune.mid")
    with page.expect_download(timeout=60_000) as download:
        page.click("#download", timeout=60_000)
    np.testing.assert_allclose(
        soundfile.read(download.value.path())[0], render("paper", "tune.mid"), atol=1e-6
    )
    drop(page, tmp_path / "reed.wav")
    expect(page.locator("#notice")).to_contain_text("Learned reed.wav: 293.7 Hz")
    expect(page.locator("#description")).to_have_text("Learned from reed.wav")
    (tmp_path / "notes.txt").write_text("not a sound")
    drop(page, tmp_path / "notes.txt")
    said = command("learn", "notes.txt", "-o", "a.yaml").stderr
    expect(page.locator("#problem")).to_have_text(said.removeprefix("Error: "))


def test_html_in_a_name_stays_text(page):
    markup = "<img src=x onerror=window.ran=1></textarea><script>ran=1</script>"
    page.fill("#yaml", f"name: '{markup}'\ndescription: '{markup}'\nmap: {{s1: -2}}")
    expect(page.locator("#name")).to_have_text(markup)
    expect(page.locator("#description")).to_have_text(markup)
    page.fill("#yaml", f"map: {{}}\n'{markup}': 1")
    expect(page.locator("#problem")).to_contain_text("<img")
    assert page.locator("img").count() == 0


def test_one_screen_on_which_every_control_has_a_name(page):
    assert page.evaluate(
        "document.body.scrollHeight <= innerHeight && document.body.scrollWidth <= innerWidth"
    )
    assert page.locator("#parameters input").count() == len(Synth.parameters)
    tree = page.locator("body").aria_snapshot().splitlines()
    controls = [
        line for line in tree if line.split()[1].rstrip(":") in ("button", "slider", "textbox")
    ]
    assert len(controls) > 80
    assert all(line.split()[2:3] and line.split()[2].startswith('"') for line in controls)


def ask(url, route, body=None, query=None, **headers):
    parts = urlsplit(url)
    connection = http.client.HTTPConnection(parts.hostname, parts.port)
    target = f"{route}?{parts.query if query is None else query}"
    connection.request("POST" if body else "GET", target, body and json.dumps(body), headers)
    with connection.getresponse() as response:
        answer = response.status, response.read().decode()
    connection.close()
    return answer


@pytest.mark.parametrize("route", ["/", "/main.js", "/api/library", "/api/start"])
def test_request_needs_the_token_and_our_own_host_and_origin(url, route):
    assert ask(url, route)[0] == 200
    for wrong in (
        {"query": ""},
        {"query": "token=%C3%A9"},
        {"Host": "example.com"},
        {"Origin": "null"},
    ):
        assert ask(url, route, **wrong)[0] == 403


def test_socket_needs_them_too(url):
    address = url.replace("http", "ws").replace("/?", "/api/socket?rate=48000&")
    with connect(address, proxy=None) as socket:
        socket.send('{"type": "more"}')
        assert len(socket.recv()) == 256 * 8
    for target, origin in ((address[:-1], None), (address, "http://127.0.0.1:1")):
        with pytest.raises(InvalidStatus, match="403"):
            connect(target, origin=origin, proxy=None)


def test_only_presets_in_the_folder_are_written(url, folder, tmp_path):
    (tmp_path / "outside.yaml").write_text("untouched")
    (folder / "link.yaml").symlink_to(tmp_path / "outside.yaml")
    for name in (
        "../up.yaml",
        str(tmp_path / "outside.yaml"),
        "link.yaml",
        "a\\b",
        ".hidden",
        "",
        "a\0",
    ):
        assert ask(url, "/api/save", {"file": name, "text": "map: {}"})[0] == 400
        assert ask(url, "/api/open", {"name": name})[0] == 400
    assert (tmp_path / "outside.yaml").read_text() == "untouched"
    assert not (folder.parent / "up.yaml").exists()


def test_upload_over_the_limit_is_refused(url):
    status, text = ask(url, "/api/learn", {"name": "a.wav", "data": "A" * (44 * 2**20 + 99)})
    assert (status, "limit of 32 MB" in text) == (400, True)


def test_factory_preset_is_never_overwritten(tmp_path, monkeypatch):
    copy = shutil.copy(factory_presets()["paper"], tmp_path / "paper.yaml")
    monkeypatch.setattr("rbfsynth.studio.library.factory_presets", lambda: {"paper": copy})
    with pytest.raises(RbfsynthError, match="is a factory preset"):
        Library(tmp_path).save("paper", "map: {}", None)
    assert Preset.load(copy) == Preset.load("paper")
