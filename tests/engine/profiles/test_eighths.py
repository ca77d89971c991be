import pytest
from support.gig import Gig, plain_take

from beatsync_pi._engine.core import Meter


@pytest.mark.parametrize("profile", ["clock", "mainstage", "cc"])
def test_a_rejoin_in_seven_eight_gives_a_quarter_note_of_notice(profile):
    meter = Meter.parse("7/8")
    take = plain_take(5, lambda beat: 240, meter)
    gig = Gig(profile, take, meter=meter).play_to_beat(15)
    gig.profile.rejoin()
    gig.play_out()
    back_s = gig.times_of("continue" if profile == "clock" else "start")[-1]
    assert gig.times_of("stop")[0] == pytest.approx(take.beats_s[19], abs=0.04)
    assert back_s == pytest.approx(take.beats_s[21], abs=0.04)
