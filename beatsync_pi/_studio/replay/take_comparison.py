"""Compares the replay of a take with what the take says was sent live."""

from collections import deque
from collections.abc import Iterator
from itertools import dropwhile

import mido

from beatsync_pi._engine.core import Song, Tick
from beatsync_pi._formats.takes import KeptBeat, Sent, Take

from .recording import clock_time

_SAME_S = 1e-6  # two machines' mathematics libraries may round apart
_LATEST_S = 0.02  # later than this is a fault, not jitter
_LAST_MOMENTS_S = 0.2  # in which Stop overtook the ticks
_STARTS, _CONTROL_CHANGE = (b"\xfa", b"\xfb"), 0xB0
_NOT_COMPARED = (0x80, 0x90, 0xC0)  # notes and program changes, of which a replay sends only cues
_MOST_FAULTS = 3
_ENDINGS = {"idle": "nothing was played for ten minutes", "long": "it reached the longest length"}


class TakeComparison:
    def __init__(self, take: Take, song: Song, daw: str) -> None:
        self._take, self._song = take, song
        self._unreplayed: dict[int, deque[KeptBeat]] = {}  # a repeat plays a number again
        for beat in take.beats:
            self._unreplayed.setdefault(beat.number, deque()).append(beat)
        self._beats_part_s: float | None = None
        self._farthest_s = 0.0
        self._extra_beats = 0
        profile, self._offset_s = take.header.first_output
        self._sent = self._sent_from_start() if daw == profile else None
        self._messages_matched = 0
        self._messages_part_s: float | None = None
        self._latest_s = 0.0

    def add_tick(self, tick: Tick) -> None:
        number, ticks = divmod(tick.number, self._song.meter.ticks_per_beat)
        if tick.number < 0 or ticks:
            return
        if beats := self._unreplayed.get(number):
            beat = beats.popleft()
            apart_s = abs(beat.seconds - tick.seconds)
            self._farthest_s = max(self._farthest_s, apart_s)
            if apart_s >= _SAME_S or beat.state != tick.state:
                self._part_at(min(beat.seconds, tick.seconds))
        elif tick.seconds < self._take.duration_s - self._farthest_s:
            self._extra_beats += 1
            self._part_at(tick.seconds)

    def add_message(self, seconds: float, message: mido.Message) -> None:
        seconds += self._offset_s
        in_song = self._messages_matched or message.type in ("start", "continue")
        if not (self._sent and in_song) or self._messages_part_s is not None:
            return
        if seconds > self._take.duration_s - _LAST_MOMENTS_S or not _is_compared(
            message.bytes()[0]
        ):
            return
        sent = next(self._sent, None)
        is_same = sent and _meaning(sent.message) == _meaning(bytes(message.bytes()))
        if sent and is_same and abs(sent.seconds - seconds) < _LATEST_S:
            self._messages_matched += 1
            self._latest_s = max(self._latest_s, abs(sent.seconds - seconds))
        else:
            self._messages_part_s = max(seconds, 0)

    def rows(self) -> dict[str, str]:
        rows = {"Night": self._beats_verdict()}
        if self._messages_part_s is not None:
            rows["Sent"] = (
                f"output 1 got other MIDI, or late, from {clock_time(self._messages_part_s)}"
            )
        elif self._messages_matched:
            rows["Sent"] = (
                f"output 1 got the same {self._messages_matched} messages, "
                f"within {1000 * self._latest_s:.1f} ms"
            )
        if faults := [f"{clock_time(seconds)} {text}" for seconds, text in self._take.faults]:
            more = len(faults) - _MOST_FAULTS
            rows["Faults"] = "; ".join(faults[:_MOST_FAULTS]) + (f"; {more} more" * (more > 0))
        if why := _ENDINGS.get(self._take.ending or ""):
            rows["End"] = f"before the song's: {why}"
        return rows

    def _part_at(self, seconds: float) -> None:
        if self._beats_part_s is None or seconds < self._beats_part_s:
            self._beats_part_s = seconds

    def _beats_verdict(self) -> str:
        # A beat at the very end may have moved past it.
        last_s = self._take.duration_s - self._farthest_s
        unreplayed = sorted(beat for beats in self._unreplayed.values() for beat in beats)
        missing = [beat for beat in unreplayed if beat.seconds < last_s]
        if missing:
            self._part_at(missing[0].seconds)
        if self._beats_part_s is None:
            return f"the same {len(self._take.beats)} beats as on the night"
        differences = [f"other beats than on the night from {clock_time(self._beats_part_s)}"]
        if len(unreplayed) < len(self._take.beats):
            differences.append(f"{1000 * self._farthest_s:.1f} ms apart at worst")
        if missing:
            differences.append(f"{len(missing)} missing")
        if self._extra_beats:
            differences.append(f"{self._extra_beats} extra")
        why = (
            "the song's settings were changed"
            if self._song != self._take.song
            else "another release may have kept it"
        )
        return f"{', '.join(differences)}; {why}"

    def _sent_from_start(self) -> Iterator[Sent]:
        first = (each for each in self._take.sent() if each.output == 0 and each.message)
        ours = (each for each in first if _is_compared(each.message[0]))
        return dropwhile(lambda each: each.message not in _STARTS, ours)


def _is_compared(status_byte: int) -> bool:
    return status_byte & 0xF0 not in _NOT_COMPARED


def _meaning(message: bytes) -> bytes:
    """A replay uses the default controllers and channel, whichever the output had."""
    return message[2:] if message[0] & 0xF0 == _CONTROL_CHANGE else message
