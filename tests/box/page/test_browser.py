"""The page in Debian's Chromium, at the size of a phone."""

import shutil
from dataclasses import replace

import pytest
from playwright.sync_api import expect, sync_playwright
from support.page import FORM, PIN
from support.pedalboard import Pedalboard
from support.system import PATIENCE_S, wait_until

from beatsync_pi._box.panel.display.screens import draw
from beatsync_pi._box.protocol import Restart
from beatsync_pi._engine.core import Meter
from beatsync_pi._formats.charts.chart_file import chart_bytes, read_chart
from beatsync_pi._formats.charts.chart_text import chart_from_text
from beatsync_pi._formats.settings import load_set_list, load_settings

MARKUP = '<img src=x onerror="alert(1)">'
LIT_PIXELS = """canvas => [...canvas.getContext("2d").getImageData(0, 0, 128, 64).data]
    .filter((_, at) => at % 4 == 3)"""


@pytest.fixture(scope="module")
def browser():
    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    expect.set_options(timeout=1000 * PATIENCE_S)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, server, pedal):
    """No script may fail, and nothing may be asked of anybody but the box."""
    with browser.new_context(viewport={"width": 360, "height": 640}, has_touch=True) as context:
        context.set_default_timeout(1000 * PATIENCE_S)
        page, errors, urls = context.new_page(), [], []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("request", lambda request: urls.append(request.url))
        page.goto(server.url)
        expect(page.locator("#state")).to_have_text("Stopped")
        yield page
        assert errors == []
        assert all(url.startswith(server.url) for url in urls)


def fingers(page, *switches):
    """Puts these down together. With none, lifts all."""
    boxes = [page.locator(f"[data-switch={name}]").bounding_box() for name in switches]
    points = [{"x": box["x"] + 30, "y": box["y"] + 30, "id": at} for at, box in enumerate(boxes)]
    if not hasattr(page, "touchscreen_session"):
        page.touchscreen_session = page.context.new_cdp_session(page)
    event = {"type": "touchStart" if points else "touchEnd", "touchPoints": points}
    page.touchscreen_session.send("Input.dispatchTouchEvent", event)


def heard(page, pedal, switch, phase):
    for _ in range(20 * PATIENCE_S):
        if (switch, phase) in [(message.switch, message.phase) for message in pedal.messages]:
            return pedal.wait(0.05)
        page.wait_for_timeout(50)
    pytest.fail(f"{switch} was never {phase}")


def test_the_screen_and_the_switches(page, pedal):
    painted = draw(pedal.board.status, 0).convert("L").tobytes()
    assert bytes(page.locator("#pedal .oled").evaluate(LIT_PIXELS)) == painted

    fingers(page, "reset")
    heard(page, pedal, "reset", "held")
    page.evaluate("dispatchEvent(new Event('blur'))")
    heard(page, pedal, "reset", "cancelled")
    fingers(page)

    pedal.do(Pedalboard.start_song)
    expect(page.locator("#bpm")).to_have_text(f"{pedal.board.status.bpm:.1f}")
    fingers(page, "nudge_back", "nudge_forward")
    fingers(page)
    heard(page, pedal, "nudge_forward", "up")
    expect(page.locator("#state")).to_have_text("Holding")

    page.keyboard.press("r")
    heard(page, pedal, "reset", "up")
    expect(page.locator("#state")).to_have_text("Stopped")


def test_editing_the_set_list(page, folder):
    names = page.locator("#songs b")
    page.get_by_role("link", name="Set list").click()
    page.get_by_role("button", name="Paste a list").click()
    page.get_by_role("textbox").fill(f"1. {MARKUP}\n2. Slow One (6/8, 58)")
    page.get_by_role("button", name="Add 2").click()
    expect(names).to_have_text(["One", "Two", MARKUP, "Slow One"])

    page.get_by_label("Move Two").drag_to(page.get_by_label("Move Slow One"))
    expect(names).to_have_text(["One", MARKUP, "Slow One", "Two"])

    page.get_by_label("Edit One").click()
    page.get_by_role("spinbutton", name="Tempo").fill("133.5")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#songs small").first).to_have_text("133.5 BPM · 4/4")

    page.once("dialog", lambda question: question.accept())
    page.get_by_label(f"Edit {MARKUP}").click()
    page.get_by_role("button", name="Remove").click()
    expect(names).to_have_count(3)
    songs = [(song.name, song.bpm) for song in load_set_list(folder).content.songs]
    assert songs == [("One", 133.5), ("Slow One", 58), ("Two", 90)]
    assert '# capo 2\n[[song]]\nname = "Two"' in (folder / "setlist.toml").read_text()


def test_a_long_paste_leaves_its_buttons_in_sight(page):
    page.get_by_role("link", name="Set list").click()
    page.get_by_role("button", name="Paste a list").click()
    page.get_by_role("textbox").fill("".join(f"Set {each}\nSong {each}\n" for each in range(1, 10)))
    expect(page.get_by_role("button", name="Add 9")).to_be_in_viewport(ratio=1)
    expect(page.locator("#paste-notes li").nth(7)).to_be_in_viewport()


def test_the_tempo_graph_is_there_after_a_song_spent_on_another_tab(page, pedal):
    page.get_by_role("link", name="Takes").click()
    pedal.do(Pedalboard.start_song)
    expect(page.locator("#state")).not_to_have_text("Stopped")
    pedal.do(lambda board: board.press("reset"))
    expect(page.locator("#state")).to_have_text("Stopped")
    page.get_by_role("link", name="Play").click()
    expect(page.locator("#trace")).not_to_have_attribute("width", "0")


def test_adding_and_removing_outputs(page, folder):
    def saved():
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_role("button", name="Save")).to_be_hidden()
        return [(each.destination, each.channel) for each in load_settings(folder).content.outputs]

    (folder / "settings.toml").write_text('[[output]]\nport = "UM-ONE"\nchannel = 5\n')
    page.get_by_role("link", name="Set up").click()
    expect(page.get_by_role("combobox", name="MIDI port")).to_have_value("UM-ONE")
    page.get_by_role("button", name="Add an output").click()
    page.once("dialog", lambda question: question.accept(MARKUP))
    page.get_by_role("combobox", name="MIDI port").last.select_option(label="Another…")
    page.get_by_role("button", name="Add an output").click()
    page.get_by_role("combobox", name="DAW").last.select_option("Ableton Link")  # no engine runs
    assert saved() == [("UM-ONE", 5), (MARKUP, 1), ("link", 1)]
    page.get_by_role("button", name="Remove").first.click()
    assert saved() == [(MARKUP, 1), ("link", 1)]


def test_the_reason_why_save_is_grey_stays_in_sight(page, pedal):
    page.get_by_role("link", name="Set up").click()
    page.get_by_role("checkbox").check()
    pedal.do(Pedalboard.start_song)
    expect(page.get_by_role("button", name="Save")).to_be_disabled()
    page.get_by_role("button", name="Set PIN").scroll_into_view_if_needed()
    expect(page.get_by_text("Stop the box with RESET")).to_be_in_viewport(ratio=1)


def test_setting_up(page, pedal, folder):
    page.get_by_role("link", name="Set up").click()
    page.get_by_role("combobox", name="DAW").select_option("MainStage")
    page.get_by_role("checkbox").check()
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_role("alert")).to_contain_text("starting afresh")
    settings = load_settings(folder).content
    assert (settings.outputs[0].profile, settings.takes.audio) == ("mainstage", True)
    assert Restart() in pedal.board.requests

    page.get_by_role("button", name="Start").click()
    wait_until(lambda: page.wait_for_timeout(1) or pedal.board.panel.checks.running)
    pedal.wait(17)
    expect(page.locator("#check-lines")).to_contain_text("Kick: dead")


def test_viewing_a_takes_report(page, take):
    page.get_by_role("link", name="Takes").click()
    page.get_by_text(take.name).click()
    with page.expect_response("**/report?*") as report:
        page.get_by_role("button", name="View report").click()
    assert report.value.headers["content-security-policy"].startswith("sandbox;")
    expect(page.locator("svg").first).to_be_visible()


def test_a_phone_is_asked_for_the_pin(page, pedal, phone):
    page = page.context.new_page()
    page.goto(f"http://127.0.0.1:{phone.port}/")
    for pin, shown, text in (("1", "#login-dialog", "not the PIN"), (PIN, "#state", "Stopped")):
        page.get_by_label("PIN", exact=True).fill(pin)
        page.keyboard.press("Enter")
        expect(page.locator(shown)).to_contain_text(text)


def test_taught_sounds_are_forgotten_with_one_press(page, folder):
    shares_db = [-9] * 8
    taught = f"version = 1\n[sounds]\nkick_db = {shares_db}\nsnare_db = {shares_db}\n"
    (folder / "settings.toml").write_text(taught)
    page.get_by_role("link", name="Set up").click()
    page.get_by_role("button", name="Forget").click()
    expect(page.locator("#sounds")).to_be_hidden()
    assert load_settings(folder).content.sounds is None


def unfold(page, song):
    page.get_by_role("link", name="Set list").click()
    page.get_by_label(f"Edit {song}").click()
    expect(page.get_by_label("When the chart ends")).to_be_hidden()
    page.get_by_text("Chart, cues and what follows").click()


def test_a_chart_is_typed_and_its_sections_get_cues(page, folder):
    unfold(page, "One")
    page.get_by_role("button", name="Make…").click()
    chart = page.locator("#chart-dialog")
    chart.get_by_role("textbox").fill("Verse, 9000 bars")
    expect(chart.locator(".warning")).to_be_in_viewport()
    chart.get_by_role("textbox").fill(f"{MARKUP}, 8 bars\nChorus, 4 bars\nchorus, 4 bars")
    expect(chart.locator("li b")).to_have_text([MARKUP, "Chorus", "chorus"])
    chart.get_by_role("button", name="Save").click()
    with page.expect_download() as download:
        chart.get_by_role("link", name="Download").click()
    assert len(read_chart(download.value.path()).bars) == 16
    chart.get_by_role("button", name="Close").click()

    page.get_by_label("Chorus").fill("lights on")
    page.get_by_role("button", name="Save").click()
    expect(page.get_by_text('not "lights on"')).to_be_in_viewport(ratio=1)
    page.get_by_label("Chorus").fill("program 5; cc 20")
    page.get_by_label("Cue in the DAW").fill("note 60")
    page.get_by_label("When the chart ends").select_option("segue")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#songs small").first).to_have_text("chart · segue")
    song = load_set_list(folder).content.songs[0]
    assert (song.chart, song.meter, song.cue[0].number) == ("One.mid", None, 60)
    assert [cue.number for _, cue in song.section_cues] == [4, 20]

    page.get_by_label("Edit One").click()
    page.get_by_role("spinbutton", name="Tempo").fill("99")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#songs small").first).to_contain_text("99 BPM")
    assert load_set_list(folder).content.songs[0] == replace(song, bpm=99)


def test_a_chart_is_uploaded(page):
    unfold(page, "Two")
    page.get_by_role("button", name="Make…").click()
    file = {"name": "mine.mid", "mimeType": "audio/midi"}
    page.locator("#chart-file").set_input_files(file | {"buffer": b"not MIDI"})
    expect(page.locator("#chart-dialog .warning")).to_contain_text("mine.mid")
    good = chart_bytes(chart_from_text(FORM, Meter(), None))
    page.locator("#chart-file").set_input_files(file | {"buffer": good})
    expect(page.locator("#chart-map b")).to_have_text(["Verse", "Chorus"])
    expect(page.locator("#song-chart")).to_have_text("12 bars, 2 sections")


def test_sections_are_shown_and_repeated(page, pedal, visitor):
    expect(page.locator("#section")).to_be_hidden()
    visitor.edit("/api/chart", song=0, text=FORM)
    pedal.wait(2)
    pedal.do(Pedalboard.start_song)
    expect(page.locator("#section p > *")).to_have_text(["Verse", "8 bars left", "▸ Chorus"])
    with page.expect_response("**/api/move"):
        page.get_by_role("button", name="Repeat section").click()
    pedal.wait(0.1)
    expect(page.locator("#advice")).to_contain_text("Going round again")
    expect(page.locator("[data-switch=reset]")).to_be_in_viewport(ratio=1)


def test_tapping_a_song_and_copying_the_list(page, pedal):
    page.get_by_role("link", name="Set list").click()
    with page.expect_response("**/api/go-to"):
        page.locator("#songs b").last.click()
    pedal.wait(0.1)
    expect(page.locator("#songs .current b")).to_have_text("Two")
    page.locator("#lists-open").click()
    page.once("dialog", lambda question: question.accept(MARKUP))
    page.get_by_label("Copy Set list").click()
    expect(page.locator("#lists-open")).to_have_text(MARKUP)
    expect(page.get_by_role("button", name="Add", exact=True)).to_be_in_viewport(ratio=1)


def test_learning_from_a_take_and_deleting_it(page, take, folder):
    page.get_by_role("link", name="Takes").click()
    page.get_by_text(take.name).click()
    page.get_by_role("button", name="Learn from this take").click()
    page.get_by_label("It is a take of").select_option("One")
    page.get_by_role("button", name="Learn", exact=True).click()
    expect(page.locator("#learn-lines")).to_contain_text("00001")
    page.get_by_role("button", name="Close").click()
    assert load_set_list(folder).content.songs[0].learnt == "One.learnt"
    expect(page.locator("#takes summary")).to_contain_text("kept")
    page.get_by_role("button", name="Learn from this take").click()
    page.get_by_label("It is a take of").select_option("Two")
    expect(page.get_by_label("Start afresh")).to_be_hidden()
    page.get_by_label("It is a take of").select_option("One")
    expect(page.get_by_label("Start afresh")).to_be_visible()
    page.get_by_role("button", name="Close").click()
    page.once("dialog", lambda question: question.accept())
    page.get_by_role("button", name="Delete").click()
    expect(page.locator("#takes li")).to_have_count(0)
