import pytest
from support.gig import Gig, plain_take

from beatsync_pi._engine.core import Cue, Meter, Song, State, Tick
from beatsync_pi._engine.profiles import ControllerProfile, Controls
from beatsync_pi._studio.simulation.daws import played_beats


@pytest.mark.parametrize(
    ("bpm", "meter", "coarse", "fine"),
    [
        (40, "4", 0, 0),
        (120.5, "4", 40, 64),
        (121.3, "4", 40, 127),
        (121.7, "4", 41, 0),
        (80, "6/8", 40, 0),
        (240, "6/8", 127, 127),
    ],
)
def test_the_nearest_tempo_goes_to_the_chosen_controllers(bpm, meter, coarse, fine):
    sent = []
    profile = ControllerProfile(lambda _, message: sent.append(message.bytes()), Controls(7, 9, 2))
    profile.cue(Cue(5, bpm), Song(Meter.parse(meter)))
    profile.tick(Tick(1, -1, bpm, 0, bpm, State.COUNTING))
    assert sent == [[0xB2, 7, coarse], [0xB2, 9, fine]]


def test_start_and_stop_also_go_as_controllers():
    gig = Gig("cc", plain_take(2)).play_out()
    hexes = [message.hex() for _, message in gig.wire]
    assert hexes[hexes.index("FA") + 1] == "B0 66 7F"
    assert hexes[-2:] == ["FC", "B0 67 7F"]


def test_a_tempo_between_the_steps_is_kept_by_steering():
    gig = Gig("cc", plain_take(16, lambda beat: 121.5)).play_out()
    played_s = [beat.seconds for beat in played_beats("cc", gig.wire, Song())]
    assert played_s[8:] == pytest.approx(gig.take.beats_s[8:], abs=0.01)
