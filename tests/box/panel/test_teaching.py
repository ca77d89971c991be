"""A soundcheck on one input, through the engine's own loop and socket."""

import numpy as np
import pytest
from support.box import RATE_HZ, Box
from support.hand_drum import BASS_HZ, TONE_HZ, hand_stroke

from beatsync_pi._box.inputs.file_sources import AudioFileSource
from beatsync_pi._box.panel.control import Action, Order, Outcome
from beatsync_pi._box.panel.orders import obey
from beatsync_pi._box.panel.panel import Devices, Panel
from beatsync_pi._box.protocol import HeardStroke, SetOffset, Subscribe
from beatsync_pi._engine.core import Drum
from beatsync_pi._formats.settings import load_settings

BASS, TONE = hand_stroke(BASS_HZ, RATE_HZ), hand_stroke(TONE_HZ, RATE_HZ)
KICK = hand_stroke(55, RATE_HZ)
CHECKED_S = 8
TAUGHT = "[sounds]\nkick_db = [0, -9, -9, -9, -9, -9, -9, -9]\nsnare_db = [{}]\n"


def rehearsal(low, high, hits=4):
    """A soundcheck, and then each sound once more."""
    audio = np.random.default_rng(0).normal(0, 3e-5, (30 * RATE_HZ, 1)).astype(np.float32)
    strokes = [(low, 1 + 0.3 * hit) for hit in range(4)]
    strokes += [(high, 4.5 + 0.3 * hit) for hit in range(hits)]
    if hits == 4:
        strokes += [(low, CHECKED_S + 1), (high, CHECKED_S + 1.5)]
    for sound, time_s in strokes:
        audio[round(time_s * RATE_HZ) :, 0][: len(sound)] += sound
    box = Box(source=AudioFileSource([audio], RATE_HZ, 1))
    box.panel.send(Subscribe(strokes_and_beats=True))
    return box


def soundcheck(box, folder):
    devices = Devices(faults=list, gains=lambda card: [], power_off=pytest.fail)
    panel = Panel(folder, box.run_for(0.2).status, box.panel.send, devices, box.clock.now())
    answers = []
    obey(panel, Order(Action.SOUNDCHECK), answers.append)
    while not (answers and isinstance(answers[-1], Outcome)):
        box.run_for(0.1)
        while box.reports:
            panel.hear(box.reports.pop(0))
        panel.advance(box.clock.now())
    assert answers[-1].ok
    return panel.status.prompt.headline, answers[-1].lines[-1]


def names_afterwards(box):
    box.run_until(CHECKED_S).reports.clear()
    return [it.drum for it in box.run_for(2).reports if isinstance(it, HeardStroke)]


def test_two_sounds_work_at_once_and_outlast_a_new_core_and_a_restart(tmp_path):
    with rehearsal(BASS, TONE) as box:
        assert soundcheck(box, tmp_path) == ("ALL GOOD", "sounds: both learned")
        box.panel.send(SetOffset(0, -100))  # takes a core that looks further ahead
        assert names_afterwards(box) == [Drum.KICK, Drum.SNARE]
    stored = load_settings(tmp_path).content.taught_sounds
    for sounds, names in ((None, [Drum.SNARE] * 2), (stored, [Drum.KICK, Drum.SNARE])):
        with rehearsal(BASS, TONE) as box:
            box.loop.set_sounds(sounds)
            assert names_afterwards(box) == names


@pytest.mark.parametrize(
    ("playing", "headline", "said"),
    [
        ((TONE, 0.5 * TONE), "TOO ALIKE", "too alike"),
        ((BASS, TONE, 2), "FEW HITS", "too few"),
        ((KICK, TONE), "ALL GOOD", "without teaching"),
    ],
)
def test_nothing_is_stored_that_would_not_help(tmp_path, playing, headline, said):
    with rehearsal(*playing) as box:
        shown, line = soundcheck(box, tmp_path)
    assert (shown, said in line) == (headline, True)
    assert not (tmp_path / "settings.toml").exists()


def test_a_taught_box_learns_even_a_usual_kit(tmp_path):
    (tmp_path / "settings.toml").write_text(TAUGHT.format("-9, " * 8))
    with rehearsal(KICK, TONE) as box:
        assert soundcheck(box, tmp_path)[1] == "sounds: both learned"
    assert load_settings(tmp_path).content.taught_sounds.snare != (-9,) * 8


def test_sounds_that_cannot_be_stored_are_used_and_said_not_to_be(tmp_path):
    (tmp_path / "settings.toml").write_text("[audio")
    with rehearsal(BASS, TONE) as box:
        assert soundcheck(box, tmp_path)[0] == "NOT SAVED"
        assert names_afterwards(box) == [Drum.KICK, Drum.SNARE]


@pytest.mark.parametrize(
    ("numbers", "cause"), [("-9", "list of 8 numbers"), ("nan, " * 8, "from -60 to 0")]
)
def test_a_mistake_in_the_stored_sounds_is_named(tmp_path, numbers, cause):
    (tmp_path / "settings.toml").write_text(TAUGHT.format(numbers))
    mistake = load_settings(tmp_path).mistake
    assert (mistake.line, cause in mistake.cause) == (3, True)
