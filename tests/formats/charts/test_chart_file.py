import io
import random
from contextlib import suppress
from pathlib import Path

import mido
import pytest

from beatsync_pi._engine.core import Chart, Meter, Section, Signature, WrittenTempo
from beatsync_pi._engine.core.chart import MOST_TEMPOS
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.charts.chart_file import chart_bytes, parse_chart, read_chart
from beatsync_pi._studio.report.grid import Grid
from beatsync_pi._studio.report.tempo_map import TempoMap
from beatsync_pi._studio.report.timeline import Timeline

FIXTURE = Path(__file__).with_name("chart_1") / "Night Bus.mid"
FOUR = Signature(4, 4)


def marker(text, kind="marker"):
    return mido.MetaMessage(kind, text=text)


def signature(notes, note_value=4):
    return mido.MetaMessage("time_signature", numerator=notes, denominator=note_value)


def tempo(bpm):
    return mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(bpm))


def end():
    return mido.MetaMessage("end_of_track")


def note(start, stop):
    return [(start, mido.Message("note_on")), (stop, mido.Message("note_off"))]


def export(*tracks, resolution=480, charset="utf-8", file_type=1):
    """Each track is pairs of a place in quarter notes and a message."""
    file = mido.MidiFile(type=file_type, ticks_per_beat=resolution, charset=charset)
    for events in tracks:
        track, now = file.add_track(), 0
        for quarters, message in events:
            track.append(message.copy(time=round(quarters * resolution) - now))
            now += track[-1].time
    file.save(file=(content := io.BytesIO()))
    return content.getvalue()


def read(*tracks, **options):
    return parse_chart(export(*tracks, **options), "song.mid")


def test_the_fixture():
    chart = read_chart(FIXTURE)
    assert chart == Chart(
        (*3 * [FOUR], Signature(2, 4), *2 * [FOUR], *2 * [Signature(6, 8)]),
        (WrittenTempo(0, 124), WrittenTempo(336, 132.5)),
        (Section(0, "Intro"), Section(4, "Refrão"), Section(6, "Outro")),
        after_holds=(528,),
    )


@pytest.mark.parametrize("resolution", [24, 96, 100, 480, 960, 15360])
@pytest.mark.parametrize("file_type", [0, 1])
def test_any_resolution_and_either_type(resolution, file_type):
    events = [(0, signature(3)), (0, tempo(90)), (6, marker("B")), (8, marker("hold")), (12, end())]
    assert read(events, resolution=resolution, file_type=file_type) == Chart(
        4 * (Signature(3, 4),), (WrittenTempo(0, 90),), (Section(2, "B"),), (9 * 24,)
    )


@pytest.mark.parametrize("charset", ["utf-8", "latin-1"])
def test_markers_and_cue_points_of_any_track(charset):
    parts = [(0, marker("Début\0")), (8, marker("lights", "cue_marker")), (8, marker("Pont"))]
    chart = read(
        [(4, marker(" Refrão\r\n", "cue_marker")), (6, marker(""))], parts, charset=charset
    )
    assert chart.sections == ((0, "Début"), (1, "Refrão"), (2, "Pont"))


@pytest.mark.parametrize("name", ["Hold", "HOLD ", "fermata", "(hold)", "Hold 2", "\U0001d110"])
@pytest.mark.parametrize("quarters", [6.95, 7, 7.5])
def test_a_hold_is_on_the_beat_in_which_its_marker_lies(name, quarters):
    chart = read([(0, marker("Hold On")), (quarters, marker(name)), (16, end())])
    assert (chart.after_holds, chart.sections) == ((8 * 24,), ((0, "Hold On"),))


def test_sections_go_to_the_nearest_bar_line():
    places = {0.1: "A", 3.9: "B", 7: "pickup", 8.02: "C", 9: "keys in", 15: "D"}
    chart = read([(quarters, marker(name)) for quarters, name in places.items()])
    assert chart.sections == ((0, "A"), (1, "B"), (2, "C"), (4, "D"))


def test_a_long_name_is_shortened():
    assert read([(0, marker(100 * "la "))]).sections[0].name == 13 * "la " + "l"


@pytest.mark.parametrize(
    ("quarters", "bars"),
    [(3.99, "4/4 3/4"), (4.01, "4/4 3/4"), (6, "4/4 2/4 3/4"), (5.5, "4/4 3/8 3/4")],
)
def test_a_signature_begins_a_bar(quarters, bars):
    chart = read([(0, signature(4)), (1, signature(4)), (quarters, signature(3))])
    assert " ".join(map(str, chart.bars)) == bars


@pytest.mark.parametrize(
    ("tracks", "bars"),
    [
        ([[(16, end())]], 4),
        ([[(16.01, end())]], 4),
        ([[(13, end())]], 4),
        ([[(8, marker("Outro"))], [*note(12, 13), (16, end())]], 4),
        ([[(16, marker("END")), (400, end())], note(12, 17)], 4),
        ([[(15.98, marker("=END"))]], 4),
        ([[(12, marker("End")), (16, end())], note(12, 14)], 4),
        ([[(4, marker("End")), (8, marker("Tag")), (16, end())]], 4),
        ([[(15, marker("hold")), (16, end())]], 4),
    ],
)
def test_a_known_end(tracks, bars):
    chart = read(*tracks)
    assert (len(chart.bars), chart.ends) == (bars, True)


@pytest.mark.parametrize(
    "tracks",
    [
        [[(0, tempo(100)), (0, signature(4))]],
        [[(16, marker("Outro"))]],
        [[(16, tempo(100))]],
        [[(16, signature(3))]],
        [[(15, marker("hold"))]],
        [[(16, marker("Outro")), (16.01, end())]],
        [[(16, marker("Outro")), (17, end())]],
        [[(16, marker("Outro"))], [(16, end())]],
        [[(16, marker("Outro"))], [(8, end())]],
        [[(4, marker("Verse"))], note(12, 16)],
    ],
)
def test_an_end_in_doubt_is_none(tracks):
    assert not read(*tracks).ends


def test_tempos_are_the_last_on_each_tick_and_only_changes():
    events = [(0, tempo(120)), (0, tempo(100)), (4, tempo(100)), (8, tempo(133.33)), (12, end())]
    assert read(events).tempos == ((0, 100), (192, 133.33))
    assert read([(8, tempo(90))]).tempos == ((0, 120), (192, 90))


def test_a_hold_that_is_spelt_out_as_a_slow_beat_is_only_a_hold():
    chart = read([(0, tempo(100)), (3, marker("hold")), (3, tempo(12)), (4, tempo(100))])
    assert (chart.tempos, chart.after_holds) == (((0, 100),), (96,))


def test_a_dense_ramp_is_thinned_and_keeps_its_length_and_its_step():
    def bpm_at(tick):
        return 80 + tick / 100 + 40 * (tick >= 5001)

    chart = read(
        [*((tick / 24, tempo(bpm_at(tick))) for tick in range(9600)), (400, marker("end"))]
    )
    ticks = [tick for tick, _ in chart.tempos]
    assert 100 < len(ticks) <= MOST_TEMPOS
    assert 5001 in ticks
    spans = zip(chart.tempos, [*ticks[1:], 9600], strict=True)
    assert sum((until - tick) / bpm for (tick, bpm), until in spans) == pytest.approx(
        sum(1 / bpm_at(tick) for tick in range(9600)), rel=1e-4
    )


@pytest.mark.parametrize("lead_s", [0, 0.3, 1.1, 4.2])
def test_the_reports_tempo_map_begins_at_its_first_downbeat(lead_s):
    timeline = Timeline(range(13), [lead_s + 0.6 * beat for beat in range(13)])
    tempo_map = TempoMap(timeline, Grid(Meter(3)), "Take")
    chart = parse_chart(tempo_map.file_with(tempo_map.click_track()), "map.mid")
    assert (chart.bars, chart.tempos, chart.sections) == (4 * (Signature(3, 4),), ((0, 100),), ())


def test_what_is_written_is_a_file_that_others_read():
    chart = read_chart(FIXTURE)
    file = mido.MidiFile(file=io.BytesIO(chart_bytes(chart)), charset="utf-8")
    names = [each.text for each in file if each.type == "marker"]
    assert names == ["Intro", "Refrão", "hold", "Outro", "end"]
    assert file.length == pytest.approx(14 * 60 / 124 + 14 * 60 / 132.5, abs=0.001)
    assert parse_chart(chart_bytes(chart), "again.mid") == chart


PLAIN = export([(0, tempo(100)), (0, marker("Intro")), (16, end())])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "not a MIDI file"),
        (b"verse, 16 bars", "not a MIDI file"),
        (PLAIN[:10], "truncated"),
        (PLAIN[:-5], "truncated"),
        (PLAIN[:12] + b"\xe7\x28" + PLAIN[14:], "SMPTE"),
        (PLAIN[:12] + b"\0\0" + PLAIN[14:], "damaged"),
        (PLAIN[:23] + b"\x01" + PLAIN[24:], "damaged"),
        (export([], file_type=2), "type 2"),
        (PLAIN + bytes(2_000_000), "over 2 MB"),
        (PLAIN[:18] + (400_004).to_bytes(4) + 100_001 * b"\0\xff\6\0", "over 100,000 tempos"),
        (export([(500_000, end())]), "over 1000 bars"),
        (export([(4 * bar, marker("A")) for bar in range(201)]), "201 sections"),
        (export([(0, signature(4, 2**200)), (8, end())]), "a bar of 4/"),
        (export([(0, tempo(5))]), "tempo of 5"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_file_and_the_cause(content, cause):
    with pytest.raises(UserError, match=rf"^song\.mid .*{cause}"):
        parse_chart(content, "song.mid")


def test_damage_anywhere_gives_a_chart_or_a_refusal():
    whole, rng, charts = FIXTURE.read_bytes(), random.Random(0), 0
    for _ in range(1500):
        content = bytearray(whole)
        content[rng.randrange(200)] = rng.randrange(256)
        with suppress(UserError):
            charts += bool(parse_chart(bytes(content), "song.mid").bars)
    assert 0 < charts < 1500
