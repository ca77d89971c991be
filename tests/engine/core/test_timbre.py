import numpy as np
import pytest
from support.hand_drum import BASS_HZ, TONE_HZ, hand_playing

from beatsync_pi._engine.core import Command, Core, Drum, Song, Stroke, Struck
from beatsync_pi._engine.core.timbre import FLOOR_DB, learn_sounds, measure_timbre, timbre_frames

RATE_HZ = 48_000
PITCHES_HZ = [BASS_HZ, TONE_HZ, TONE_HZ, BASS_HZ] * 3
NAMES = [Drum.KICK, Drum.SNARE, Drum.SNARE, Drum.KICK] * 3


def timbre(pitch_hz):
    return measure_timbre(hand_playing([pitch_hz], RATE_HZ)[timbre_frames(0.5, RATE_HZ)], RATE_HZ)


SOUNDS = learn_sounds([timbre(BASS_HZ)], [timbre(TONE_HZ)])


def hear(*taught, rate_hz=RATE_HZ, channels=1):
    """Each stroke, after the frame at which it was reported."""
    core = Core(Song(), rate_hz, channels)
    for sounds in taught:
        core.set_sounds(sounds)
    audio = hand_playing(PITCHES_HZ, rate_hz, peaks=(0.3, 0.1, 0.2)).repeat(channels)
    periods = core.process_periods(audio, 32)
    return [(frame, it) for frame, events in periods for it in events if isinstance(it, Stroke)]


@pytest.mark.parametrize("rate_hz", [22_050, 44_100, 96_000])
def test_taught_sounds_are_named_at_any_level_and_rate_and_no_later(rate_hz):
    untaught, taught = hear(rate_hz=rate_hz), hear(SOUNDS, rate_hz=rate_hz)
    assert {stroke.drum for _, stroke in untaught} == {Drum.SNARE}
    assert [stroke.drum for _, stroke in taught] == NAMES
    assert [(at, it.seconds) for at, it in taught] == [(at, it.seconds) for at, it in untaught]


def test_forgotten_sounds_leave_no_trace_and_two_inputs_never_use_them():
    assert hear(SOUNDS, None) == hear()
    assert hear(SOUNDS, channels=2) == hear(channels=2)


def test_the_journal_holds_the_taught_names():
    core = Core(Song(), RATE_HZ, 1)
    core.set_sounds(SOUNDS)
    core.queue_command(Command.ARM, 0)
    list(core.process_periods(hand_playing(PITCHES_HZ[:4], RATE_HZ), 128))
    assert [it.drum for it in iter(core.read_journal, None) if isinstance(it, Struck)] == NAMES[:4]


def test_a_stroke_at_the_very_start_is_named():
    core = Core(Song(), RATE_HZ, 1)
    core.set_sounds(SOUNDS)
    events = core.process(hand_playing([BASS_HZ], RATE_HZ)[RATE_HZ // 2 :][:8192])
    assert [it.drum for it in events if isinstance(it, Stroke)] == [Drum.KICK]


def test_one_stray_hit_changes_nothing():
    bass, tone = timbre(BASS_HZ), timbre(TONE_HZ)
    assert learn_sounds([bass, bass, tone, bass], [tone] * 4) == SOUNDS


def test_sounds_that_are_close_or_scattered_are_not_learnt():
    assert learn_sounds([timbre(BASS_HZ)], [timbre(1.03 * BASS_HZ)]) is None
    assert learn_sounds([timbre(hz) for hz in (60, 100, 300, 900)], [timbre(300)] * 4) is None


def test_silence_has_a_finite_timbre():
    silence = np.zeros(len(timbre_frames(0, RATE_HZ)))
    assert set(measure_timbre(silence, RATE_HZ)) == {FLOOR_DB}
