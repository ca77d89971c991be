"""The core's promises about periods, rates and time, and what it refuses."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from support.following import ROCK, Run, perform
from support.takes import TAKE, take_audio

from beatsync_pi._engine.core import (
    MAX_PERIOD_FRAMES,
    Command,
    Core,
    Drum,
    Meter,
    Song,
    StartMode,
    Stroke,
    Tick,
    Tracker,
)
from beatsync_pi._engine.core._native import ffi, lib
from beatsync_pi._engine.errors import UserError

seeded = settings(derandomize=True, database=None, deadline=None, max_examples=25)
songs = st.builds(
    Song,
    st.builds(Meter, st.integers(2, 7), st.booleans()),
    st.none() | st.floats(40, 240),
    st.sampled_from(StartMode),
    st.floats(0, 1),
    st.sampled_from(Tracker),
)


def assert_the_clock_only_moves_forward(run):
    ticks = run.of_kind(Tick)
    gaps_s = np.diff([tick.seconds for tick in ticks])
    assert np.all((gaps_s > 0.004) & (gaps_s < 0.25))
    numbers = np.array([tick.number for tick in ticks])
    assert np.all((numbers[1:] == numbers[:-1] + 1) | (numbers[1:] == -1))


@pytest.mark.parametrize("period_frames", [1, 37, 64, 1000, MAX_PERIOD_FRAMES])
def test_the_period_size_changes_nothing(period_frames):
    audio = take_audio()[: 5 * 48_000].astype(np.float32)
    usual = Run.armed().hear(audio)
    assert usual.beat_ticks
    assert Run.armed().hear(audio, period_frames).events == usual.events


def test_a_buffer_of_periods_is_the_same_as_each_in_turn():
    audio = take_audio()[: 5 * 48_000 + 1].astype(np.float32)
    periods = list(Run.armed().core.process_periods(audio, 128))
    assert [event for _, events in periods for event in events] == Run.armed().hear(audio).events
    for frames_done, events in periods:
        assert all(
            0 < frames_done / 48_000 - e.seconds < 0.02 for e in events if isinstance(e, Stroke)
        )


@pytest.mark.parametrize("rate_hz", [22_050, 32_000, 44_100, 48_000, 63_999, 88_200, 96_000])
def test_follows_at_any_rate(rate_hz):
    run = Run.armed(rate_hz=rate_hz).hear(take_audio(rate_hz).astype(np.float32))
    assert np.abs(run.ahead_beats(TAKE.beats_s)).max() < 0.05


def test_time_is_as_exact_after_a_day_as_at_the_start():
    audio = take_audio(22_050).astype(np.float32)
    played_s = []
    for waited_s in (64, 24 * 3600):
        run = Run.armed(rate_hz=22_050)
        for _ in range(waited_s * 22_050 // 3200):  # the bare call: no events are built
            lib.bs_process(run.core._handle, ffi.NULL, 3200)
        played_s.append([tick.seconds - waited_s for tick in run.hear(audio).beat_ticks])
    assert len(played_s[0]) > 16
    assert played_s[1] == pytest.approx(played_s[0], abs=1e-6)


@seeded
@given(
    songs, arrays(np.float32, st.integers(1, 300), elements=st.floats(width=32)), st.integers(0, 9)
)
def test_any_samples(song, burst, seed):
    audio = np.zeros(4 * 48_000, np.float32)
    for start in np.random.default_rng(seed).integers(0, len(audio) - len(burst), 12):
        audio[start : start + len(burst)] = burst
    assert_the_clock_only_moves_forward(Run.armed(song).hear(audio.reshape(-1, 2), 512))


@seeded
@given(
    songs,
    st.lists(
        st.builds(Stroke, st.floats(0, 30), st.sampled_from(Drum), st.floats(0, 1)), max_size=100
    ),
    st.lists(st.tuples(st.floats(0, 30), st.sampled_from(Command)), max_size=8),
)
def test_any_strokes_and_commands(song, strokes, commands):
    opening, _ = perform([ROCK] * 2, beats=song.meter.beats_per_bar)
    assert_the_clock_only_moves_forward(Run.armed(song).play(opening + strokes, commands))


@pytest.mark.parametrize("rate_hz", [8000, 22_049, 96_001, 192_000])
def test_names_a_rate_it_cannot_take(rate_hz):
    with pytest.raises(UserError, match=f"{rate_hz} Hz"):
        Core(Song(), rate_hz, 2)


@pytest.mark.parametrize("text", ["1", "8", "11/8", "4/2", "four", "", "4.0"])
def test_names_a_meter_it_cannot_take(text):
    with pytest.raises(UserError, match=f"meter '{text}'"):
        Meter.parse(text)


@pytest.mark.parametrize("text", ["2/4", "7/4", "6/8", "12/8"])
def test_a_meter_is_written_as_it_was_read(text):
    assert str(Meter.parse(text)) == text


def test_refuses_nonsense_and_floods_without_harm():
    core = Core(Song(), 48_000, 2)
    assert not core.queue_stroke(Stroke(float("nan"), Drum.KICK, 0.5))
    assert not core.queue_stroke(Stroke(1, Drum.KICK, 1.5))
    accepted = sum(core.queue_stroke(Stroke(0, Drum.KICK, 0.5)) for _ in range(1000))
    assert 100 < accepted < 1000
    assert sum(isinstance(event, Stroke) for event in core.advance(128)) == accepted
