"""The panel with the real core behind it and switches in front of it, on a virtual clock."""

from collections import deque

import numpy as np

from beatsync_pi._box.loop.sections import shown_section
from beatsync_pi._box.loop.song_shelf import SongShelf
from beatsync_pi._box.panel.checks.gain import Gain
from beatsync_pi._box.panel.control import Action, Order, Outcome
from beatsync_pi._box.panel.orders import obey
from beatsync_pi._box.panel.panel import Devices, Panel
from beatsync_pi._box.panel.switches.fake_gpio import FakeGpio
from beatsync_pi._box.panel.switches.gpio import Footswitches
from beatsync_pi._box.protocol import (
    EngineStatus,
    HeardStroke,
    InputStatus,
    OutputStatus,
    Press,
    SentBeat,
    SetOffset,
    SetSong,
    SongPiece,
)
from beatsync_pi._box.recent_audio import RecentAudio
from beatsync_pi._engine.core import Command, Core, Drum, Song, Stroke, Tick
from beatsync_pi._formats.settings import SwitchSettings
from beatsync_pi._studio.simulation.sounds import click_sound, kit_sound

RATE_HZ = 24_000
PERIOD_FRAMES = 256
LONGEST_S = 120
PEAK_WINDOW_FRAMES = 720
HISS = np.random.default_rng(0).normal(0, 3e-5, (101, PERIOD_FRAMES, 2))


class Knob(Gain):
    """As on a HiFiBerry DAC+ ADC Pro."""

    db = 0.0

    def set(self, db):
        self.db = min(max(round(2 * db) / 2, -12), 40)


class Pedalboard:
    def __init__(self, folder, inputs=2, knobs=(), song=None):
        self.folder, self.knobs, self.song = folder, knobs, song
        self.core = Core(song.song if song else Song(), RATE_HZ, inputs or 1)
        self.inputs = inputs
        self.sound = np.zeros((LONGEST_S * RATE_HZ, inputs or 1), np.float32)
        self.frame = 0
        self.offset_ms = 0.0
        self.daw_lag_s = None  # a function of the beat's number, if the DAW's click is patched in
        self.requests, self.beats, self.answers = [], [], []
        self.power_offs = 0
        self._waiting_song, self._ringing = None, deque()
        self._shelf = SongShelf(lambda wanted: self.panel.hear(wanted))
        self.gpio = FakeGpio()
        self.start_panel()

    @property
    def now_s(self):
        return self.frame / RATE_HZ

    @property
    def status(self):
        return self.panel.status

    @property
    def commands(self):
        return [each.command for each in self.requests if isinstance(each, Press)]

    @property
    def outcome(self):
        return next((each for each in self.answers if isinstance(each, Outcome)), None)

    def start_panel(self):
        self.switches = Footswitches(
            self.gpio, SwitchSettings(), lambda step: self.panel.take(step), lambda: self.now_s
        )
        devices = Devices(self.switches.faults, lambda card: self.knobs, self._power_off)
        self.panel = Panel(self.folder, self._engine_status(), self._request, devices, self.now_s)

    def down(self, switch):
        self.gpio.drive(getattr(SwitchSettings(), switch), self.gpio.LOW)

    def up(self, switch):
        self.gpio.drive(getattr(SwitchSettings(), switch), None)

    def press(self, switch, held_s=0.1, then_s=0.1):
        self.down(switch)
        self.wait(held_s)
        self.up(switch)
        self.wait(then_s)

    def tap(self, times_s):
        for time_s in times_s:
            self.wait(time_s - self.now_s)
            self.press("count", 0.05, 0.05)

    def start_song(self, bpm=120):
        self.tap(self.now_s + 60 / bpm * np.arange(self.status.taps_needed))
        self.wait(60 / bpm + 0.1)
        assert self.core.status.playing

    def order(self, action, output=0):
        self.answers = []
        obey(self.panel, Order(Action(action), output), self.answers.append)
        self.wait(0.02)
        return self.outcome

    def hit(self, drum, time_s, peaks=None):
        """`peaks` is what each input gets before its gain."""
        if not self.inputs:
            self.core.queue_stroke(Stroke(time_s, drum, 0.8))
            return
        sound = next(kit_sound([Stroke(0, drum, 1)], RATE_HZ, RATE_HZ // 2))
        self._mix(sound, time_s, peaks or ((0.4, 0.01) if drum is Drum.KICK else (0.01, 0.4)))

    def wait(self, seconds):
        for _ in range(round(seconds * RATE_HZ / PERIOD_FRAMES)):
            self._run_period()
            self.switches.poll()
            self.panel.hear(self._engine_status())
            self.panel.advance(self.now_s)

    def _mix(self, sound, time_s, peaks):
        span = self.sound[round(time_s * RATE_HZ) :][: len(sound)]
        span += np.outer(sound / abs(sound).max(), peaks)

    def _run_period(self):
        period = self.sound[self.frame :][:PERIOD_FRAMES]
        period += HISS[self.frame // PERIOD_FRAMES % len(HISS), :, : period.shape[1]]
        period *= [10 ** (knob.db / 20) for knob in self.knobs] or 1
        period.clip(-1, 1, out=period)
        self.frame += PERIOD_FRAMES
        for event in self.core.process(period):
            if isinstance(event, Stroke):
                self._ringing.append(event)
            elif isinstance(event, Tick) and event.number >= 0:
                beat, ticks = divmod(event.number, self.core.song.meter.ticks_per_beat)
                if ticks == 0:
                    self._send_beat(SentBeat(event.seconds, beat))
        while (
            self._ringing and self._ringing[0].seconds * RATE_HZ + PEAK_WINDOW_FRAMES < self.frame
        ):
            stroke = self._ringing.popleft()
            attack = self.sound[round(stroke.seconds * RATE_HZ) :][:PEAK_WINDOW_FRAMES]
            peaks = abs(attack).max(axis=0).tolist()[: self.inputs]
            heard = RecentAudio(RATE_HZ, self.sound.shape[1])
            heard.add(0, memoryview(self.sound.ravel()))
            self.panel.hear(HeardStroke(*stroke, tuple(peaks), heard.timbre(stroke.seconds)))
        if self._shelf.is_fetching:
            self._shelf.fetch_on(self.now_s, clear_s=1)
        whole = self._waiting_song and self._shelf.whole(self._waiting_song)
        if whole and self.core.set_song(whole):
            self.song, self._waiting_song = self._waiting_song, None

    def _send_beat(self, beat):
        self.beats.append(beat.monotonic_s)
        self.panel.hear(beat)
        if self.daw_lag_s:
            time_s = beat.monotonic_s + self.offset_ms / 1000 + self.daw_lag_s(beat.number)
            self._mix(click_sound(RATE_HZ, accent=beat.number % 4 == 0), time_s, (0, 0.3))

    def _request(self, request):
        self.requests.append(request)
        if isinstance(request, Press):
            assert self.core.queue_command(Command(request.command), request.monotonic_s)
        elif isinstance(request, SetSong):
            self._waiting_song = request
            self._shelf.stock([request])
        elif isinstance(request, SongPiece):
            self._shelf.take(request)
        elif isinstance(request, SetOffset):
            self.offset_ms = request.offset_ms

    def _engine_status(self):
        core = self.core.status
        inputs = tuple(InputStatus(peak, False, False) for peak in core.peaks[: self.inputs])
        output = OutputStatus("gadget", True, self.offset_ms, None, False)
        section = shown_section(self.core.song, core)
        return EngineStatus(self.now_s, core, self.song, (), inputs, (output,), "hw:1", section)

    def _power_off(self):
        self.power_offs += 1
