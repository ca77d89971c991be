"""The panel's mind. It reads no clock and opens no device, so tests run it as the box does."""

import logging
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from beatsync_pi._box.protocol import (
    HEARTBEAT_INTERVAL_S,
    EngineStatus,
    FaultKind,
    HeardStroke,
    Heartbeat,
    Press,
    Report,
    Request,
)
from beatsync_pi._engine.core import Command, Song
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import Loaded, load_settings

from .checks.calibration import without_dead_pickups
from .checks.gain import Gain
from .checks.runner import CheckRunner, Reply, reply_to_nobody
from .sections import shown_section
from .songs import Songs
from .status import BoxStatus, Mode, Prompt, ShownSong
from .storage import storage_faults
from .switches.pedal import LongPress, Pedal, is_in_song
from .switches.remote import RemoteSwitches
from .switches.switch import Step

DIMS_AFTER_S = 60.0
ENGINE_SILENT_AFTER_S = 2.0
NOTICE_SHOWN_S = 10.0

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
        self._settings = load_settings(folder)
        self.songs = Songs(folder, self._settings.content.tracker, engine.song, send)
        self.checks = CheckRunner(folder, send, lambda: devices.gains(self.engine.card))
        self._pedal = Pedal(send, self)
        self.remote = RemoteSwitches(self.take, self._pedal.call_off)
        self._heartbeat_due_s = self._active_s = self._notice_until_s = now_s
        self._notice = ""
        self._shutting_down = self._last_played_a_check = False
        self._warn_of(self.songs.loaded)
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
            song=self._shown_song(in_force.song),
            inputs=self.engine.inputs,
            outputs=self.engine.outputs,
            faults=self._faults(),
            prompt=self._prompt(),
            nudged_eighths=core.nudged_eighths if core.playing else 0,
            section=shown_section(in_force.song, core),
        )

    def hear(self, report: Report) -> None:
        self.checks.hear(report)
        if isinstance(report, HeardStroke):
            self._active_s = self.now_s
        elif isinstance(report, EngineStatus):
            before = self.engine
            if report.core.playing and not before.core.playing:
                self._last_played_a_check = self.checks.running
            self.engine = without_dead_pickups(report) if self._last_played_a_check else report
            if (report.card, _input_failed(report)) != (before.card, _input_failed(before)):
                self.checks.restore_gains()

    def take(self, step: Step) -> None:
        self._active_s = self.now_s
        if step.down:
            was_calibrating = self.checks.running and self.engine.core.playing
            self.checks.dismiss(step.monotonic_s)
            if was_calibrating:  # that was no song, so there is nothing to correct
                return
        try:
            self._pedal.take(step, self.engine.core)
        except UserError as error:
            logging.warning("%s", error)
            self._notice = str(error).partition(":")[0].capitalize()
            self._notice_until_s = self.now_s + NOTICE_SHOWN_S

    def advance(self, now_s: float) -> None:
        self.now_s = now_s
        self.checks.advance(now_s)
        self.remote.advance(now_s)
        if self.engine.core.playing or self.engine.core.armed or self.checks.running:
            self._active_s = now_s
        if now_s >= self._heartbeat_due_s:
            self._heartbeat_due_s = now_s + HEARTBEAT_INTERVAL_S
            self.send(Heartbeat())
            core = self.engine.core
            between_songs = not (core.playing or core.taps_counted or self.checks.running)
            if between_songs and self.songs.reread():
                self._active_s = now_s
                self._warn_of(self.songs.loaded)

    def turn_song(self, by: int) -> None:
        self.songs.turn(by)

    def move(self, command: Command) -> None:
        """REPEAT_SECTION or NEXT_SECTION."""
        self.require_song()
        section = self.status.section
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

    def _shown_song(self, in_force: Song) -> ShownSong:
        if not (self.engine.core.playing and in_force.form):
            return self.songs.shown
        signature = in_force.ruler.signature(self.engine.core.bar - 1)
        return replace(self.songs.shown, meter=str(signature), beats_per_bar=signature.beats)

    def _prompt(self) -> Prompt | None:
        if self._shutting_down:
            return _SHUTTING_DOWN
        long_press = self._pedal.long_press(self.now_s)
        return _LONG_PRESS_PROMPTS[long_press] if long_press else self.checks.prompt

    def _faults(self) -> tuple[str, ...]:
        silent = self.now_s - self.engine.monotonic_s > ENGINE_SILENT_AFTER_S
        faults = ["Engine not answering"] if silent else []
        faults += [fault.text for fault in self.engine.faults]
        faults += self._devices.faults()
        if self.now_s < self._notice_until_s:
            faults.append(self._notice)
        if not self.engine.core.playing:  # nothing can be done about a file in mid-song
            files: list[Loaded[Any]] = [self._settings, self.songs.loaded]
            faults += [_in_brief(loaded) for loaded in files if loaded.mistake]
            faults += storage_faults()
        return tuple(faults)

    @staticmethod
    def _warn_of(loaded: Loaded[Any]) -> None:
        if loaded.warning:
            logging.warning("%s", loaded.warning)


def _input_failed(engine: EngineStatus) -> bool:
    return any(fault.kind is FaultKind.INPUT for fault in engine.faults)


def _in_brief(loaded: Loaded[Any]) -> str:
    assert loaded.mistake
    path, line, _ = loaded.mistake
    where = path.name.partition(".")[0] + (f", line {line}" if line else " file")
    return f"Bad {where}: using {'last good copy' if loaded.from_last_good else 'the defaults'}"
