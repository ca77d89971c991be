"""A Link output in the engine's loop. No helper is started, so Link is never enabled."""

from argparse import Namespace
from itertools import groupby

import pytest
from support.box import BOOTED_S, SONG, Wire
from support.recording import RecordingBox
from support.stage import write_markers

from beatsync_pi._box.outputs.link import sink
from beatsync_pi._box.outputs.link.packets import PEERS, TARGET, waiting
from beatsync_pi._box.protocol import SentBeat, Subscribe
from beatsync_pi._box.system.child import Child
from beatsync_pi._cli.main import main
from beatsync_pi._cli.options import outputs_from
from beatsync_pi._engine.core import Command
from beatsync_pi._engine.link_target import LinkTarget
from beatsync_pi._formats.settings import OutputSettings, Settings


class Helper:
    """Plays the helper's part, at its end of the real socket."""

    def __init__(self):
        self.sink = sink.LinkSink()

    def targets(self):
        return [LinkTarget(*each) for each in waiting(self.sink._theirs, TARGET)]

    def sees(self, peers):
        self.sink._theirs.send(PEERS.pack(peers))


@pytest.fixture
def helper(monkeypatch):
    monkeypatch.setattr(Child, "tend", lambda child, now_s: setattr(child, "pid", 0))
    monkeypatch.setattr(Child, "close", lambda child: None)
    yield (helper := Helper())
    helper.sink.close()


@pytest.mark.parametrize("offset_ms", [-80, 0, 30])
def test_targets_come_ahead_on_the_monotonic_clock_with_the_offset(new_box, helper, offset_ms):
    box = new_box(OutputSettings(profile="link", offset_ms=offset_ms), links=[helper.sink]).armed()
    box.panel.send(Subscribe(strokes_and_beats=True))
    beats_s, reports = {}, []
    while box.clock.seconds < SONG.beats_s[8] + 0.2:
        box.loop.step()
        reports += box.panel.receive()
        for target in helper.targets():
            if target.in_song and target.quarters.is_integer():
                assert target.seconds > box.clock.now()
                beats_s[target.quarters] = target.seconds - offset_ms / 1000
    told_s = [each.monotonic_s for each in reports if isinstance(each, SentBeat)]
    assert list(beats_s.values()) == pytest.approx(told_s[:9], abs=1e-4)
    assert len(beats_s) == 9
    box.press(Command.RESET).run_for(0.03)
    assert not helper.targets()[-1].in_song


def test_a_segue_ends_one_song_and_announces_the_next_ahead(new_stage, helper, tmp_path):
    write_markers(tmp_path / "songs" / "a.mid", 120, [4, 3])
    songs = 'name = "A", chart = "a.mid", after = "segue"', 'name = "B", bpm = 90'
    stage = new_stage(*songs, outputs=[OutputSettings(profile="link")], links=[helper.sink])
    beats_s, told = stage.play(stage.count_in_and_play(120, 7)[-1], 90, 4), []
    while stage.now_s < beats_s[2]:
        told += helper.targets()
        stage.run_for(0.02)
    *_, first, rest, second = (list(run) for _, run in groupby(told, lambda each: each.in_song))
    assert (round(first[-1].quarters), len(rest), stage.screen.song.name) == (7, 1, "B")
    assert (second[0].quarters, second[0].bpm) == (0, pytest.approx(90, abs=1))
    assert second[0].seconds - BOOTED_S == pytest.approx(beats_s[0], abs=0.005)


def test_the_status_says_when_there_is_no_peer_and_asks_for_no_foot(new_box, helper):
    box = new_box(OutputSettings(profile="link"), links=[helper.sink]).armed().run_to_beat(2)
    assert box.faults == ["Link is starting"]
    for peers, faults in [(0, ["No Link peer"]), (2, []), (0, ["No Link peer"]), (1, [])]:
        helper.sees(peers)
        assert box.run_for(0.5).faults == faults
    assert (box.status.outputs[0].port, box.status.outputs[0].connected) == ("link", True)
    assert box.run_for(2).faults == ["Link is starting"]


@pytest.mark.parametrize("mishap", ["never reads", "not installed"])
def test_midi_beside_it_loses_no_tick(new_box, helper, monkeypatch, mishap):
    monkeypatch.setattr(sink, "is_installed", lambda: False)
    link = helper.sink if mishap == "never reads" else sink.open_link()
    alone = new_box().armed().run_to_beat(28)
    midi = Wire(None)
    box = new_box(OutputSettings(), OutputSettings(profile="link", offset_ms=7), links=[midi, link])
    midi._clock = box.clock
    box.armed().run_to_beat(28)
    ticks_s = alone.wire.times_of("clock")[:-1]
    assert midi.times_of("clock")[: len(ticks_s)] == pytest.approx(ticks_s, abs=0.0002)
    assert ("Link is not installed" in box.faults[0]) == (mishap == "not installed")


LINK, CC = OutputSettings(profile="link", offset_ms=-9), OutputSettings("Pedal", "cc")


@pytest.mark.parametrize(
    ("daw", "ports", "stored", "chosen"),
    [
        ("link", None, [OutputSettings(), CC], [OutputSettings(profile="link")]),
        ("link", None, [CC, LINK], [LINK]),
        ("link", ["a", "b"], [LINK], [OutputSettings("a"), OutputSettings("b"), LINK]),
        ("clock", None, [LINK, CC], [OutputSettings("Pedal")]),
        ("cc", None, [LINK], [OutputSettings(profile="cc")]),
        (None, None, [LINK, CC], [LINK, CC]),
        (None, ["a"], [LINK], [OutputSettings("a")]),
    ],
)
def test_the_flags_never_make_two_leaders(daw, ports, stored, chosen):
    flags = Namespace(daw=daw, midi_out=ports)
    assert outputs_from(flags, Settings(outputs=tuple(stored))) == chosen


def test_a_kept_take_replays_to_what_link_was_sent(tmp_path, helper, capsys):
    with RecordingBox(tmp_path, OutputSettings(profile="link"), links=[helper.sink]) as box:
        box.armed()
        while box.clock.seconds < SONG.beats_s[12]:
            helper.sees(1)
            box.run_for(0.5)
        box.press(Command.RESET).run_for(3)
    (take,) = tmp_path.glob("*.take")
    assert main(["replay", str(take)]) == 0
    assert "output 1 got the same" in capsys.readouterr().out
