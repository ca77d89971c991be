"""Gathers all that a take holds, from arming to the end, and passes it on between messages."""

import time
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import mido

from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.outputs.output import Output
from beatsync_pi._engine.core import (
    Command,
    Detected,
    Entry,
    Event,
    Origin,
    Pressed,
    Song,
    Stop,
    Struck,
    Tick,
)
from beatsync_pi._formats.takes.header import Header, as_stranger

from .batch import AudioChunk, Checkpoint, Item, TakeEnd, pack
from .take_feed import TakeFeed


class Recorder:
    """It is given the timeline's times, and passes on the core's."""

    def __init__(
        self,
        feed: TakeFeed,
        engine: LiveEngine,
        outputs: Sequence[Output],
        channels: int,
        settings: dict[str, Any],
    ) -> None:
        self._feed, self._engine, self._outputs = feed, engine, outputs
        self._channels, self._settings = channels, settings
        self._name = ""
        self._is_playing = False
        self._faults: list[str] = []  # that the take has been told of
        self._header: Header | None = None  # None between takes
        self._passed_song: Song | None = None  # the one that the writer has whole
        self._has_ended = False  # at its chart's end, and the take is still to be closed
        self._items: list[Item] = []
        self._audio: list[tuple[int, memoryview[float]]] = []
        self._audio_frame = 0  # the timeline's; all before it has been gathered

    @property
    def fault(self) -> str | None:
        return self._feed.fault

    def note(self, event: Event) -> None:
        """Call it before the song can change."""
        if isinstance(event, Tick):
            self._note_tick(event)
        elif isinstance(event, Stop) and event.end_s is not None:
            self._has_ended = True
            self.look()

    def note_sent(self, output: int, seconds: float, message: mido.Message) -> None:
        if self._header:
            self._add("sent", round(self._core_s(seconds), 6), output, message.bytes())

    def note_reply(self, output: int, core_s: float, message: mido.Message) -> None:
        self._add("reply", self._frame, core_s, output, message.bytes())

    def note_rejoin(self, output: int) -> None:
        self._add("rejoin", self._frame, output)

    def note_faults(self, faults: list[str]) -> None:
        in_song = faults if self._is_playing else []
        for text in in_song:
            if text not in self._faults:
                self._add("fault", self._frame / self._engine.rate_hz, text)
        self._faults = in_song

    def note_song(self, name: str) -> None:
        self.end("song")
        self._name = name

    def look(self) -> None:
        """Call it once the core's events have been noted and sent, before the song can change."""
        while entry := self._engine.core.read_journal():
            self._enter(entry)
        self._end_if_over()
        if self._header:
            self._gather_audio()

    def end(self, why: str) -> None:
        if self._header:
            self._gather_audio()
            self._checkpoint()
            self._items.append(TakeEnd(why))
            self._header, self._is_playing = None, False

    def pass_on(self, now_s: float) -> None:
        if self._header:
            self._checkpoint()
        items, self._items = self._items, []
        # Even with nothing to pass, or a loss between songs would cost the next one its start.
        if not self._feed.send(pack(items) if items else b""):
            self._begin_again()

    @property
    def _frame(self) -> int:
        return self._engine.frame - self._engine.core_began_frame

    def _core_s(self, seconds: float) -> float:
        return seconds - self._engine.core_began_s

    def _add(self, *row: object) -> None:
        if self._header:
            self._items.append(row)

    def _note_tick(self, tick: Tick) -> None:
        number, ticks = divmod(tick.number, self._engine.core.song.meter.ticks_per_beat)
        if ticks or number < 0:
            return
        if not self._header:  # after a segue, the first beat may come with its origin
            self.look()
        self._is_playing = True
        seconds = self._core_s(tick.seconds)
        self._add("beat", seconds, number, tick.bpm, tick.aim_beat, tick.aim_bpm, int(tick.state))

    def _end_if_over(self) -> None:
        if self._has_ended:
            self._has_ended = False
            self.end("chart")

    def _enter(self, entry: Entry) -> None:
        if isinstance(entry, Struck):
            self._add("stroke", entry.frame, entry.seconds, int(entry.drum), entry.strength)
        elif isinstance(entry, Pressed):
            self._add("press", entry.frame, entry.seconds, int(entry.command))
            if entry.command is Command.RESET:
                self.end("reset")
        elif isinstance(entry, Detected):
            self._add("detection", *entry)
        elif isinstance(entry, Origin):
            self._end_if_over()
            self._enter_origin(entry)
        else:
            self._add_hole(entry.frame)
            status = self._engine.core.status
            if not (status.armed or status.playing):  # the reset was among what was lost
                self.end("reset")

    def _enter_origin(self, origin: Origin) -> None:
        if not self._header:
            self._audio_frame = origin.frame + self._engine.core_began_frame
        outputs = zip(self._settings.get("outputs", ()), self._outputs, strict=False)
        in_force = [each | {"offset_ms": output.status.offset_ms} for each, output in outputs]
        song = as_stranger(self._engine.core.song)
        self._header = Header(
            name=self._name,
            song=song,
            date_s=round(time.time(), 1),
            rate_hz=self._engine.rate_hz,
            channels=self._channels,
            origin=origin,
            zero_frame=origin.frame,
            settings=self._settings | {"outputs": in_force},
            is_known=song != self._engine.core.song,
        )
        self._pass_header(self._header)

    def _pass_header(self, header: Header) -> None:
        if header.is_known and self._passed_song is not self._engine.core.song:
            self._passed_song = self._engine.core.song
            self._items.append(self._passed_song)
        self._items.append(header)

    def _gather_audio(self) -> None:
        if self._feed.wants_audio:
            self._audio += self._engine.recent_audio.since(self._audio_frame)
        self._audio_frame = self._engine.frame

    def _checkpoint(self) -> None:
        runs: list[tuple[int, list[memoryview[float]]]] = []
        next_frame = None
        for frame, samples in self._audio:
            if frame != next_frame:
                runs.append((frame - self._engine.core_began_frame, []))
            runs[-1][1].append(samples)
            next_frame = frame + len(samples) // self._channels
        self._audio = []
        self._items += [AudioChunk(frame, b"".join(periods)) for frame, periods in runs]
        self._items.append(Checkpoint(self._frame))

    def _add_hole(self, from_frame: int) -> None:
        rate_hz = self._engine.rate_hz
        self._add("hole", from_frame / rate_hz, self._frame / rate_hz)

    def _begin_again(self) -> None:
        """What is left of the song becomes a take of its own."""
        self._items.append(TakeEnd(None))
        self._passed_song = None
        if header := self._header:
            origin = header.origin._replace(frame=self._frame)
            self._pass_header(replace(header, origin=origin, zero_frame=origin.frame))
            self._add_hole(origin.frame)
