from beatsync_pi._box.inputs.pickups import Pickups
from beatsync_pi._engine.core import Drum


def snare_is_dead_after_twenty_kicks(bleed, hum=0.0, playing=True):
    pickups = Pickups(2)
    pickups.read([0.5, 0.5], 0, playing)
    for reading in range(1, 200):
        fallen = 0.89 ** (reading % 10)
        if reading % 10 == 0:
            pickups.struck(Drum.KICK)
        inputs = pickups.read([0.5 * fallen, max(bleed * fallen, hum)], reading / 20, playing)
    assert not inputs[0].dead
    return inputs[1].dead


def test_a_pickup_that_hears_the_other_drum_is_only_resting():
    assert not snare_is_dead_after_twenty_kicks(bleed=0.03)


def test_a_pickup_that_hears_nothing_or_only_hum_is_dead():
    assert snare_is_dead_after_twenty_kicks(bleed=0.002)
    assert snare_is_dead_after_twenty_kicks(bleed=0, hum=0.1)


def test_one_drum_played_between_songs_is_no_fault():
    assert not snare_is_dead_after_twenty_kicks(bleed=0, playing=False)
