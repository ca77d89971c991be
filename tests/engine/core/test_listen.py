from functools import cache

import numpy as np
import pytest
from support.following import RATE_HZ, ROCK, SYNCOPATED, Run, bar, perform

from beatsync_pi._engine.core import Drum, Meter, Song, StartMode, Stroke, Tracker


def listening(**song):
    return Run.armed(Song(start=StartMode.LISTEN, **song), channels=1)


def assert_joins(run, true_s, beats_per_bar=4, within_s=0.05, wait_s=16):
    """On a downbeat, within `wait_s`, and beat for beat from there on."""
    first = np.abs(true_s - run.cue.seconds).argmin()
    assert first % beats_per_bar == 0
    assert run.cue.seconds < true_s[0] + wait_s
    clock_s = [tick.seconds for tick in run.beat_ticks][: len(true_s) - first]
    assert clock_s == pytest.approx(true_s[first:], abs=within_s)


@pytest.mark.parametrize("bpm", [76, 100, 132])
@pytest.mark.parametrize("groove", [ROCK, SYNCOPATED, bar("X....xX.....", "...X.....X..")])
def test_finds_tempo_beat_and_bar(groove, bpm):
    strokes, true_s = perform([groove] * 16, lambda beat: bpm + beat / 20, taps=0)
    assert_joins(listening().play(strokes), true_s)


def test_finds_the_bar_after_a_pickup():
    strokes, true_s = perform([bar(snare="............xxxx")] + [SYNCOPATED] * 16, taps=0)
    assert_joins(listening().play(strokes), true_s)


def test_finds_a_waltz():
    strokes, true_s = perform([bar("X..", ".xx", beats=3)] * 24, lambda _: 126, beats=3, taps=0)
    assert_joins(listening(meter=Meter(3)).play(strokes), true_s, beats_per_bar=3)


@pytest.mark.parametrize(
    ("groove", "bpm"), [(bar("X.X.X.X.", ".X.X.X.X"), 85), (bar("X.X.", ".X.X"), 170)]
)
def test_the_expected_tempo_settles_half_against_double(groove, bpm):
    """Both are the very same strokes."""
    strokes, true_s = perform([groove] * 24, lambda _: bpm, taps=0, noise_s=0.005)
    assert_joins(listening(expected_bpm=bpm * 1.04).play(strokes), true_s)


@pytest.mark.parametrize("tracker", [Tracker.BEATSYNC, Tracker.BKEEPER, Tracker.DAVIES])
def test_starts_the_published_trackers_too(tracker):
    strokes, true_s = perform([ROCK] * 16, taps=0, noise_s=0.003)
    assert_joins(listening(tracker=tracker).play(strokes), true_s)


@pytest.mark.parametrize("seed", range(5))
def test_playing_with_no_beat_starts_nothing(seed):
    rng = np.random.default_rng(seed)
    times_s = np.cumsum(0.08 + rng.exponential(0.25, 150))
    strokes = [Stroke(s, Drum(rng.integers(2)), rng.uniform(0.4, 1)) for s in times_s]
    assert listening().play(strokes).cue is None


def test_noise_before_the_song_is_forgotten():
    strokes, true_s = perform([SYNCOPATED] * 16, lambda _: 100, taps=0)
    noise = [Stroke(seconds, Drum.SNARE, 0.9) for seconds in (0.3, 0.5, 1.2)]
    song = [stroke._replace(seconds=stroke.seconds + 3) for stroke in strokes]
    assert_joins(listening().play(noise + song), true_s + 3)


@cache
def plucked(pitch_hz):
    """A string: partials that die away sooner the higher they are."""
    time_s = np.arange(RATE_HZ) / RATE_HZ
    rng = np.random.default_rng(pitch_hz)
    partials = (
        np.sin(2 * np.pi * n * pitch_hz * time_s + rng.uniform(0, 6))
        * np.exp(-time_s * (2 + n))
        / n
        for n in range(1, 14)
    )
    return sum(partials)


@pytest.mark.parametrize(
    ("chords_hz", "rhythm"),
    [
        ([(82, 123, 165, 208, 247, 330), (110, 165, 220, 277, 330)], "X.xx.xxx"),
        ([(41,), (55,), (49,), (62,)], "X..xx.x."),
    ],
    ids=["strummed guitar", "bass"],
)
def test_follows_strings_on_one_input(chords_hz, rhythm):
    notes, true_s = perform([bar(rhythm)] * 12, lambda beat: 100 + beat / 10, taps=0, noise_s=0.005)
    rng = np.random.default_rng(0)
    audio = rng.normal(0, 1e-4, round((true_s[-1] + 2) * RATE_HZ))
    ends_s = [note.seconds for note in notes[1:]] + [true_s[-1] + 1]
    for note, end_s in zip(notes, ends_s, strict=True):
        chord_hz = chords_hz[np.searchsorted(true_s, note.seconds + 0.1) // 4 % len(chords_hz)]
        for string, pitch_hz in enumerate(chord_hz):
            sound = (
                0.1
                * note.strength**2
                * plucked(pitch_hz)[: round((end_s - note.seconds) * RATE_HZ)]
            )
            sound[-480:] *= np.linspace(1, 0, 480)
            audio[round((note.seconds + 0.004 * string) * RATE_HZ) :][: len(sound)] += sound
    assert_joins(listening().hear(audio.astype(np.float32)), true_s)


def test_a_plain_groove_is_joined_within_three_bars():
    strokes, true_s = perform([SYNCOPATED] * 8, lambda _: 104, taps=0)
    assert listening().play(strokes).cue.seconds < true_s[12] + 0.05


ODD_BARS = {
    "5/8": bar("X....", "...X.", "xxxxx", beats=5),
    "7/8": bar("X...x..", "..X...X", beats=7),
}


@pytest.mark.parametrize("tracker", Tracker)
@pytest.mark.parametrize(("bpm", "expected_bpm"), [(100, None), (120, None), (170, 165)])
@pytest.mark.parametrize("written", ODD_BARS)
def test_finds_and_follows_bars_of_eighths(written, bpm, expected_bpm, tracker):
    meter = Meter.parse(written)
    beats = meter.beats_per_bar
    strokes, true_s = perform(
        [ODD_BARS[written]] * 24, lambda n: 2 * bpm + n / 40, beats, taps=0, noise_s=0.004
    )
    run = listening(meter=meter, expected_bpm=expected_bpm, tracker=tracker).play(strokes)
    assert_joins(run, true_s, beats)


@pytest.mark.parametrize("bpm", [120, 144, 160])
@pytest.mark.parametrize("hats", ["xxxxxxxx", "XxXxXxXx"])
def test_a_one_drop_is_not_taken_for_the_one(bpm, hats):
    strokes, true_s = perform([bar("..X.", "..X.", hats)] * 20, lambda _: bpm, taps=0)
    assert_joins(listening(expected_bpm=bpm).play(strokes), true_s, wait_s=18)


def test_one_sound_a_bar_starts_nothing():
    strokes, _ = perform([bar("..X.", "..X.")] * 20, lambda _: 144, taps=0)
    assert listening(expected_bpm=144).play(strokes).cue is None
