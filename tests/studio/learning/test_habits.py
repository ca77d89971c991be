import numpy as np
import pytest

from beatsync_pi._engine.core import Chart, Drum, Meter, Signature, WrittenTempo
from beatsync_pi._studio.learning.habits import Rehearsal, learn_habits
from beatsync_pi._studio.report.observations import QuantisedNote

BEATS = np.arange(256)
PLAIN = Chart((Signature(4, 4),) * 64)
CHORUS = (BEATS // 32) % 2


def take(bpms, kick_slots=lambda beat: [0], has=BEATS >= 0):
    notes = [QuantisedNote(0, Drum.KICK, 12 * b + at) for b in BEATS[has] for at in kick_slots(b)]
    periods_s = [60 / bpm if there else None for bpm, there in zip(bpms, has, strict=True)]
    return Rehearsal("take", notes, periods_s, has)


def drift(seed):
    return np.exp(np.cumsum(np.random.default_rng(seed).normal(0, 0.002, len(BEATS))))


def push(learnt):
    habits = np.array(learnt.habits)
    return np.mean([habits[line + 6] / habits[line - 6] for line in (32, 96, 160, 224)])


def test_a_push_in_every_take_is_a_habit_and_one_in_a_single_take_is_not():
    pushed = [take(bpm * drift(bpm) * (1 + 0.04 * CHORUS)) for bpm in (116, 120, 125)]
    assert push(learn_habits(Meter(), PLAIN, pushed)) == pytest.approx(1.04, abs=0.01)
    once = [pushed[0], take(120 * drift(1)), take(120 * drift(2))]
    assert push(learn_habits(Meter(), PLAIN, once)) == pytest.approx(1, abs=0.005)


def test_a_lone_take_teaches_a_large_change_but_not_its_drift():
    assert np.ptp(learn_habits(Meter(), PLAIN, [take(120 * drift(3))]).habits) < 0.01
    assert push(learn_habits(Meter(), PLAIN, [take(120 * (1 + 0.25 * CHORUS))])) > 1.17


def test_a_written_change_is_no_habit():
    chart = Chart(PLAIN.bars, (WrittenTempo(0, 100), WrittenTempo(128 * 24, 150)))
    bpms = np.where(BEATS < 128, 104, 156)
    learnt = learn_habits(Meter(), chart, [take(bpms), take(bpms)])
    assert learnt.habits == pytest.approx([1] * 256)
    assert learnt.bpms == pytest.approx(bpms)


def test_bars_that_differ_from_night_to_night_are_trusted_less():
    steady = np.full(256, 120)
    other = take(steady, lambda beat: [0] if beat < 128 else [6])
    learnt = learn_habits(Meter(), PLAIN, [take(steady), other])
    assert learnt.trusts[64] > 0.95 > 0.5 > learnt.trusts[192]
    chances = np.frombuffer(learnt.chances, np.uint8).reshape(256, 12, -1)
    assert chances[[64, 192, 192], [0, 0, 6], 0].tolist() == [255, 128, 128]


def test_a_part_that_a_take_lacks_is_learnt_from_the_others():
    short = take(np.full(256, 130), has=BEATS < 100)
    learnt = learn_habits(Meter(), PLAIN, [take(np.full(256, 120), has=BEATS < 200), short])
    assert learnt.habits == pytest.approx([1] * 256)
    assert (learnt.chances[150 * 36], learnt.trusts[220]) == (255, 0)
