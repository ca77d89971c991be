"""Replay and evaluate, with --chart."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
import soundfile
from support.charted_playing import charted_song, charted_take
from support.takes import write_midi

from beatsync_pi._formats.charts.chart_file import chart_bytes

ODD_BARS = "verse, 3 bars\n1 bar of 3/4\nchorus, 2 bars\n1 bar of 7/8\n1 bar of 2/4\n2 bars"
CHARTS = {
    "odd bars": ODD_BARS,
    "faster": "4 bars\n4 bars, 160 bpm",
    "slower": "4 bars\n4 bars, 84 bpm",
    "hold": "4 bars, hold\n4 bars",
}


def write_song(text):
    song = charted_song(text)
    take = charted_take(song)
    Path("chart.mid").write_bytes(chart_bytes(song.chart))
    write_midi(Path("song.mid"), [*take.strokes, take.strokes[-1]._replace(seconds=30)])
    return song, take


def listed_beats():
    with Path("beats.csv").open() as file:
        return [
            (float(at), int(bar), int(beat)) for at, bar, beat, *_ in list(csv.reader(file))[1:]
        ]


@pytest.mark.parametrize("daw", ["clock", "mainstage", "cc", "link"])
@pytest.mark.parametrize("text", CHARTS.values(), ids=CHARTS)
def test_every_beat_is_played_and_numbered_by_the_chart_and_none_after_its_end(beatsync, text, daw):
    song, take = write_song(text)
    outcome = beatsync("replay", "song.mid", "--chart=chart.mid", "--beats=beats.csv", "--daw", daw)
    assert (outcome.status, outcome.err) == (0, "")
    places = [song.ruler.place(tick) for tick in take.ticks]
    assert listed_beats() == [
        (pytest.approx(seconds, abs=0.08), bar + 1, beat + 1)
        for seconds, (bar, beat, _) in zip(take.beats_s, places, strict=False)
    ]


def test_the_box_stays_stopped_after_the_end_even_for_a_count(beatsync):
    song, take = write_song("2 bars")
    write_midi(Path("song.mid"), take.strokes + charted_take(song, start_s=12).strokes)
    beatsync("replay", "song.mid", "--chart=chart.mid", "--wire=wire.csv")
    sent = [row.split(",")[1] for row in Path("wire.csv").read_text().splitlines()[1:]]
    assert [each for each in sent if each != "F8"] == ["FA", "FC"]


def test_the_summary_counts_bars_by_their_signatures_and_tells_the_route(beatsync):
    write_song(f"{ODD_BARS}\nhold on 1")
    out = beatsync("replay", "song.mid", "--chart=chart.mid").out
    assert "7 of 4/4, 1 of 3/4, 1 of 7/8, 1 of 2/4" in out
    assert "1 hold, ended at 0:23." in out
    assert "Chart" not in beatsync("replay", "song.mid").out


def test_the_click_accents_the_charts_downbeats(beatsync):
    song, take = write_song(ODD_BARS)
    beatsync("replay", "song.mid", "--chart=chart.mid", "--click=click.wav", "--beats=beats.csv")
    sound, rate_hz = soundfile.read("click.wav")

    def pitch_hz(seconds):
        spectrum = np.abs(np.fft.rfft(sound[round(seconds * rate_hz) :][: rate_hz // 50]))
        return 50 * (14 + spectrum[14:].argmax())  # above the drums

    pitches_hz = [pitch_hz(seconds) for seconds, _, _ in listed_beats()]
    accented = [each == pitches_hz[0] for each in pitches_hz]
    assert accented == [song.ruler.is_bar_line(tick) for tick in take.ticks]


def test_evaluate_scores_through_a_hold(beatsync):
    _, take = write_song(CHARTS["hold"])
    Path("true.txt").write_text("\n".join(map(str, take.beats_s[:-1])))
    out = beatsync("evaluate", "song.mid", "true.txt", "--chart=chart.mid", "--json").out
    scores = json.loads(out)
    assert (scores["beats_scored"], scores["cmlt"]) == (32, 1)
    assert scores["within_30ms"] > 0.9


def test_a_damaged_chart_gets_one_line_and_the_song_plays_without_it(beatsync):
    write_song(ODD_BARS)
    Path("chart.mid").write_bytes(Path("chart.mid").read_bytes()[:60])
    outcome = beatsync("replay", "song.mid", "--chart=chart.mid")
    assert (outcome.status, outcome.out) == (0, beatsync("replay", "song.mid").out)
    assert outcome.err.count("\n") == 1
    assert "chart.mid is truncated" in outcome.err
