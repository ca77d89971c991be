"""The panel's mind. It reads no clock and opens no device, so tests run it as the box does."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from beatsync_pi._box.protocol import (
    HEARTBEAT_INTERVAL_S,
    EngineStatus,
    FaultKind,
    HeardStroke,
    Heartbeat,
    PieceWanted,
    Press,
    Report,
    Request,
)
from beatsync_pi._engine.core import Command
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import load_settings

from .arming import Arming
from .checks.calibration import without_dead_pickups
from .checks.gain import Gain
from .checks.runner import CheckRunner, Reply, reply_to_nobody
from .faults import Faults
from .songs import Songs
from .status import BoxStatus, Mode, Prompt, ShownSong
from .switches.pedal import LongPress, Pedal, is_in_song
from .switches.remote import RemoteSwitches
from .switches.switch import Step

DIMS_AFTER_S = 60.0

_LONG_PRESS_PROMPTS = {
    LongPress.SOUNDCHECK: Prompt("Let go for", "SOUNDCHECK", ("Keep holding to", "shut down")),
    LongPress.SHUTDOWN: Prompt("Let go to", "SHUT DOWN", ("Any other switch", "cancels")),
}
_SHUTTING_DOWN = Prompt("Shutting down", "GOODBYE", ("Unplug when the", "green light is off"))


@dataclass(frozen=True)
class Devices:
    faults: Callable[[], Sequence[str]]
    gains: Callable[[str | None], Sequence[Gain]]  # of a card
    power_off: Callable[[], None]  # raises UserError if it cannot


class Panel:
    def __init__(
        self,
        folder: Path,
        engine: EngineStatus,
        send: Callable[[Request], None],
        devices: Devices,
        now_s: float,
    ) -> None:
        self.engine, self.send, self.now_s = engine, send, now_s
        self._devices = devices
        settings = load_settings(folder)
        tracker = settings.content.tracker
        self.songs = Songs(folder, tracker, engine.song, send, is_in_song(engine.core))
        self._faults = Faults(devices.faults, settings, self.songs)
        self._arming = Arming()
        self.checks = CheckRunner(folder, send, lambda: devices.gains(self.engine.card))
        self._pedal = Pedal(send, self)
        self.remote = RemoteSwitches(self.take, self._pedal.call_off)
        self._heartbeat_due_s = self._active_s = now_s
        self._shutting_down = self._last_played_a_check = False
        self.checks.restore_gains()

    @property
    def dimmed(self) -> bool:
        return self.now_s - self._active_s > DIMS_AFTER_S

    @property
    def status(self) -> BoxStatus:
        core, in_force = self.engine.core, self.engine.song or self.songs.current
        return BoxStatus(
            state=Mode.of(core),
            bpm=round(in_force.song.meter.written_bpm(core.bpm), 1),
            bar=core.bar,
            beat=core.beat,
            taps_counted=core.taps_counted,
            taps_needed=core.taps_needed,
            song=self._shown_song(),
            inputs=self.engine.inputs,
            outputs=self.engine.outputs,
            faults=self._faults.find(self.engine, self.now_s),
            prompt=self._prompt(),
            nudged_eighths=core.nudged_eighths if core.playing else 0,
            section=self.engine.section,
        )

    def hear(self, report: Report) -> None:
        self.checks.hear(report)
        if isinstance(report, HeardStroke):
            self._active_s = self.now_s
            self._arming.put_off(self.now_s)
        elif isinstance(report, EngineStatus):
            self._hear_status(report)
        elif isinstance(report, PieceWanted) and not self.songs.supply(report) and self._is_idle:
            self.send(self.songs.current)  # in place of what a panel before this one had chosen

    def take(self, step: Step) -> None:
        self._active_s = self.now_s
        if step.down:
            self._arming.put_off(step.monotonic_s)
            was_calibrating = self.checks.running and self.engine.core.playing
            self.checks.dismiss(step.monotonic_s)
            if was_calibrating:  # that was no song, so there is nothing to correct
                return
        try:
            self._pedal.take(step, self.engine.core)
        except UserError as error:
            logging.warning("%s", error)
            self._faults.notice(error, self.now_s)

    def advance(self, now_s: float) -> None:
        self.now_s = now_s
        self.checks.advance(now_s)
        self.remote.advance(now_s)
        if self.engine.core.playing or self.engine.core.armed or self.checks.running:
            self._active_s = now_s
            self._arming.call_off()
        if self._arming.has_come(now_s):
            self.send(Press(Command.ARM, now_s))
        if now_s >= self._heartbeat_due_s:
            self._heartbeat_due_s = now_s + HEARTBEAT_INTERVAL_S
            self.send(Heartbeat())
            if self._is_idle:
                self._reread()

    def turn_song(self, by: int) -> None:
        self.songs.turn(by)

    def move(self, command: Command) -> None:
        """REPEAT_SECTION or NEXT_SECTION."""
        self.require_song()
        section = self.engine.section
        if section is None:
            raise UserError("this song has no sections: give it a chart with markers")
        if command is Command.NEXT_SECTION and section.bars_left is None:
            raise UserError("this is the last section: the song has no end, so reset stops it")
        self.send(Press(command, self.now_s))

    def start_soundcheck(self, reply: Reply = reply_to_nobody) -> None:
        self.require_rest()
        self.send(Press(Command.RESET, self.now_s))  # so that the hits are no count-in
        self.checks.start_soundcheck(self.engine, reply, self.now_s)

    def shut_down(self) -> None:
        self.require_rest()
        self._devices.power_off()
        self._shutting_down = True

    def require_rest(self) -> None:
        if self.checks.running:
            raise UserError("a check is running: reset ends it")
        if is_in_song(self.engine.core):
            raise UserError("a song is playing: reset stops it")

    def require_song(self) -> None:
        if not self.engine.core.playing or self.checks.running:
            raise UserError("no song is playing")

    @property
    def _is_idle(self) -> bool:
        core = self.engine.core
        return not (core.playing or core.taps_counted or self.checks.running)

    def _hear_status(self, report: EngineStatus) -> None:
        before = self.engine
        if report.core.playing and not before.core.playing:
            self._last_played_a_check = self.checks.running
        self.engine = without_dead_pickups(report) if self._last_played_a_check else report
        if (report.card, _input_failed(report)) != (before.card, _input_failed(before)):
            self.checks.restore_gains()
        if report.song and report.segues != before.segues:
            self.songs.follow(report.song)
        if before.core.playing and report.core.has_ended:
            self._pedal.note_end(self.now_s)
            played = self.songs.current.name
            self._reread()  # the list may have been edited during the song
            if self.songs.current.name == played and self.songs.move_on():
                self._arming.begin(self.now_s)

    def _reread(self) -> None:
        if self.songs.reread():
            self._active_s = self.now_s

    def _shown_song(self) -> ShownSong:
        if not (signature := self.engine.signature):
            return self.songs.shown
        return replace(self.songs.shown, meter=str(signature), beats_per_bar=signature.beats)

    def _prompt(self) -> Prompt | None:
        if self._shutting_down:
            return _SHUTTING_DOWN
        long_press = self._pedal.long_press(self.now_s)
        return _LONG_PRESS_PROMPTS[long_press] if long_press else self.checks.prompt


def _input_failed(engine: EngineStatus) -> bool:
    return any(fault.kind is FaultKind.INPUT for fault in engine.faults)
