"""The demo's drummer at the real panel and core, on a virtual clock."""

import numpy as np
import pytest
from support import pedalboard

from beatsync_pi._box.panel.status import Mode
from beatsync_pi._cli.live_demo import kit, player

SET_LIST = '[[song]]\nname = "One"\nbpm = 150\n[[song]]\nname = "Two"\nmeter = "6/8"\nbpm = 70\n'
LOOK_FRAMES = 19 * pedalboard.PERIOD_FRAMES  # five times a second, as in the engine


class Stage(pedalboard.Pedalboard):
    def __init__(self, folder):
        super().__init__(folder)
        self.kit, self.orders, self.unheard = kit.Kit(), [], []
        self.player = player.Player(self.kit, self.orders.append, seed=0)

    def until(self, is_so, within_s):
        deadline_s = self.now_s + within_s
        while not is_so(self.status):
            assert self.now_s < deadline_s, self.status
            self.wait(0.05)
            while self.orders:
                self.order(self.orders.pop(0))

    def _send_beat(self, beat):
        super()._send_beat(beat)
        self.unheard.append(beat)

    def _run_period(self):
        if self.frame % LOOK_FRAMES == 0:
            self.player.see(self.status, self.now_s)
            while self.unheard:
                beat = self.unheard.pop(0)
                self.player.hear_beat(beat.number, beat.monotonic_s)
        period = np.reshape(self.kit.next_period(2 * pedalboard.PERIOD_FRAMES), (-1, 2))
        self.sound[self.frame :][: pedalboard.PERIOD_FRAMES] = period[::2]  # at half the rate
        super()._run_period()


@pytest.fixture
def stage(tmp_path, monkeypatch):
    monkeypatch.setattr(player, "BARS", 6)
    (tmp_path / "setlist.toml").write_text(SET_LIST)
    return Stage(tmp_path)


def is_locked_in(name):
    return lambda now: (now.song.name, now.state, now.bar) == (name, Mode.LOCKED, 5)


def test_song_after_song_and_again_after_a_reset(stage):
    stage.until(is_locked_in("One"), within_s=15)
    stage.until(is_locked_in("Two"), within_s=30)
    assert stage.status.bpm == pytest.approx(70, rel=0.04)
    stage.press("reset", then_s=1)
    assert stage.kit.is_still
    stage.until(is_locked_in("Two"), within_s=30)


def test_the_drummer_comes_in_on_a_tapped_count(stage):
    stage.start_song(bpm=140)
    stage.until(lambda now: now.bar == 6, within_s=12)
    assert (stage.status.state, stage.kit.is_still) == (Mode.LOCKED, False)
    assert stage.status.bpm == pytest.approx(143, rel=0.03)


@pytest.mark.parametrize("check", ["soundcheck", "calibrate"])
def test_the_checks_pass(stage, check):
    stage.order(check)
    stage.until(lambda _: stage.outcome, within_s=25)
    assert stage.outcome.ok, stage.outcome
    if check == "calibrate":
        assert stage.offset_ms == pytest.approx(-1000 * player.DAW_LAG_S, abs=1.5)
