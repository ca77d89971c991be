import numpy as np
import pytest

from beatsync_pi._engine.core import Drum, Stroke
from beatsync_pi._studio.simulation.sounds import Sound, kit_sound, overdub


def test_overdubbed_sounds_ring_across_blocks_and_add_up():
    ramp = np.arange(1, 6, dtype=np.float32)
    blocks = (np.zeros(3, np.float32) for _ in range(3))
    mixed = overdub(blocks, [Sound(0.2, ramp), Sound(0.6, ramp), Sound(5, ramp)], rate_hz=10)
    assert list(np.concatenate(list(mixed))) == [0, 0, 1, 2, 3, 4, 6, 2, 3]


@pytest.mark.parametrize("drum", Drum)
def test_every_drum_sounds_from_its_stroke(drum):
    sound = np.concatenate(list(kit_sound([Stroke(0.5, drum, 1)], 48_000, 48_000)))
    assert len(sound) == 48_000
    assert np.flatnonzero(sound)[0] == 24_000
    assert 0.05 < np.abs(sound).max() < 1.5
