from itertools import pairwise

import pytest
from support.gig import Gig, plain_take

from beatsync_pi._engine.core import Cue, Meter, Song, State, Tick
from beatsync_pi._engine.profiles import MainStageProfile


def first_bytes(bpm, meter):
    sent = []
    profile = MainStageProfile(lambda seconds, message: sent.append(message))
    profile.cue(Cue(5, bpm), Song(Meter.parse(meter)))
    profile.tick(Tick(1, -1, bpm, 0, bpm, State.COUNTING))
    return sent[0].bytes()


@pytest.mark.parametrize(
    ("bpm", "meter", "value"),
    [(40, "4", 500), (120, "4", 4500), (120.02, "4", 4501), (80, "6/8", 4500), (240, "6/8", 16383)],
)
def test_pitch_bend_counts_fiftieths_of_a_quarter_note_tempo_from_30(bpm, meter, value):
    assert first_bytes(bpm, meter) == [0xE0, value % 128, value // 128]


@pytest.mark.parametrize("bpm", [50, 100, 125, 200])
def test_the_tempo_is_set_before_start_and_never_changes_within_three_tenths_of_a_second(bpm):
    gig = Gig("mainstage", plain_take(4, lambda beat: bpm + beat / 4)).play_out()
    changes_s = gig.times_of("pitchwheel")
    assert changes_s[0] < gig.times_of("start")[0]
    assert len(changes_s) > 10
    assert min(later - earlier for earlier, later in pairwise(changes_s)) >= 0.3
    assert not gig.times_of("clock")


def test_start_is_sent_25_ms_before_the_downbeat():
    take = plain_take(2)
    [start_s] = Gig("mainstage", take).play_out().times_of("start")
    downbeat_s = Gig("clock", take).play_out().times_of("start")[0] + 0.001
    assert downbeat_s - start_s == pytest.approx(0.025, abs=1e-4)
