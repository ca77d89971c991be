"""The real panel, socket, engine loop and take writer together, on the virtual clock."""

from collections import deque

import mido
import pytest
from support.daws import ClockDaw
from support.recording import RecordingBox

from beatsync_pi._box.inputs.source import Source
from beatsync_pi._box.panel.control import Action, Order
from beatsync_pi._box.panel.orders import obey
from beatsync_pi._box.panel.panel import Devices, Panel
from beatsync_pi._box.panel.switches.switch import Step, Switch
from beatsync_pi._box.protocol import REPORTS, REQUESTS, Client, Subscribe
from beatsync_pi._engine.core import Drum, Stroke

_TICKS_PER_QUARTER = 480


def write_set_list(path, *songs):
    path.write_text("song = [\n" + "".join(f"  {{ {song} }},\n" for song in songs) + "]\n")


def write_markers(path, bpm, bars, **markers):
    """A chart. `bars` are quarter notes in each, and each marker is at a count of quarter notes."""
    events = [(0, mido.MetaMessage("set_tempo", tempo=mido.bpm2tempo(bpm)))]
    events += [(at, mido.MetaMessage("marker", text=text)) for text, at in markers.items()]
    for number, quarters in enumerate(bars):
        events.append((sum(bars[:number]), mido.MetaMessage("time_signature", numerator=quarters)))
    events.append((sum(bars), mido.MetaMessage("end_of_track")))
    track, before = mido.MidiTrack(), 0
    for at, message in sorted(events, key=lambda event: event[0]):
        track.append(message.copy(time=(at - before) * _TICKS_PER_QUARTER))
        before = at
    path.parent.mkdir(exist_ok=True)
    mido.MidiFile(tracks=[track], ticks_per_beat=_TICKS_PER_QUARTER).save(path)


class Kit(Source):
    """Electronic drums, whose strokes are written ahead of their time."""

    is_audio = False

    def __init__(self):
        self.strokes = deque()

    def feed(self, engine, now_s):
        while self.strokes and self.strokes[0].seconds <= now_s:
            engine.pass_until(int(self.strokes[0].seconds * self.rate_hz))
            engine.strike(self.strokes.popleft())
        engine.pass_until(int(now_s * self.rate_hz))


class Stage(RecordingBox):
    """`panel` is the socket, as in any Box, and `mind` is the Panel behind it."""

    def __init__(self, config, *outputs, given=None, **options):
        self.config, self.kit, self.mind = config, Kit(), None
        self.shown = []  # each status that differed from the one before
        source = {} if "audio" in options else {"source": self.kit}
        super().__init__(config / "takes", *outputs, **source, **options)
        if given:
            self.loop.set_song(given)
        self.start_panel()
        self.run_for(0.3)

    @property
    def now_s(self):
        return self.clock.seconds

    @property
    def screen(self):
        return self.mind.status

    @property
    def transport(self):
        """All that was sent but the ticks."""
        return [each.hex() for _, each in self.wire.sent if each.type != "clock"]

    @property
    def daw_beats(self):
        daw = ClockDaw()
        for sent in self.wire.sent:
            daw.receive(*sent)
        return daw.beats

    def start_panel(self):
        self.mind = None
        self.panel.close()
        self.panel = self.enter_context(Client(self.socket, REQUESTS, REPORTS))
        self.panel.send(Subscribe(strokes_and_beats=True))
        devices = Devices(faults=list, gains=lambda card: [], power_off=pytest.fail)
        status = self.run_for(0.06).status
        self.mind = Panel(self.config, status, self.panel.send, devices, self.clock.now())

    def run_until(self, seconds):
        while self.clock.seconds < seconds:
            self.loop.step()
            self.reports += (reports := self.panel.receive())
            if self.mind and reports:
                for report in reports:
                    self.mind.hear(report)
                self.mind.advance(self.clock.now())
                if [self.screen] != self.shown[-1:]:
                    self.shown.append(self.screen)
        return self

    def step_on(self, switch, held_s=0.05, then_s=0.05):
        for down in (True, False):
            self.mind.take(Step(switch, down, self.clock.now()))
            self.run_for(held_s if down else then_s)
        return self

    def order(self, action, **fields):
        answers = []
        obey(self.mind, Order(Action(action), **fields), answers.append)
        self.run_for(0.06)
        return answers[-1]

    def play(self, from_s, bpm, beats, drums=(Drum.KICK, Drum.SNARE)):
        """Returns the time of each beat, and of the one after the last."""
        times_s = [from_s + beat * 60 / bpm for beat in range(beats + 1)]
        self.kit.strokes += [
            Stroke(times_s[beat], drums[beat % len(drums)], 0.8) for beat in range(beats)
        ]
        return times_s

    def count_in_and_play(self, bpm, beats):
        if not self.status.core.armed:
            self.step_on(Switch.COUNT)
        count_s = self.play(self.now_s + 0.3, bpm, 4, [Drum.SNARE])
        return self.play(count_s[-1], bpm, beats)
