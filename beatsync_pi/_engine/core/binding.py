"""The C core as a Python object."""

from collections.abc import Iterator, Sequence
from typing import Any

from beatsync_pi._engine.errors import UserError

from ._native import ffi, lib
from .events import Command, Event, State, Status, Stroke
from .journal import Detected, Entry, Input, Origin, Struck
from .song import Song
from .structs import CSong, entry_of, event_of
from .timbre import Sounds

LOOKAHEAD_S = 0.02
LOUDEST_SAMPLE: int = lib.BS_LOUDEST_SAMPLE
MAX_PERIOD_FRAMES: int = lib.BS_MAX_PERIOD_FRAMES

_SAMPLES = ffi.typeof("float[]")

Samples = Any  # any contiguous buffer of float32; collections.abc.Buffer needs Python 3.12


def period_frames(rate_hz: int) -> int:
    """The usual period at a sample rate: under 4 ms, and a whole number of the core's steps."""
    return 64 if rate_hz < 32_000 else 128 if rate_hz < 64_000 else 256


def to_pcm16(samples: Samples) -> bytearray:
    floats = ffi.from_buffer(_SAMPLES, samples)
    pcm = bytearray(len(floats) * ffi.sizeof("int16_t"))
    lib.bs_to_pcm16(floats, len(floats), ffi.from_buffer("int16_t[]", pcm))
    return pcm


class Core:
    """Starts stopped and disarmed. Use it from one thread at a time."""

    def __init__(
        self, song: Song, rate_hz: int, channels: int, lookahead_s: float = LOOKAHEAD_S
    ) -> None:
        if not lib.BS_MIN_RATE_HZ <= rate_hz <= lib.BS_MAX_RATE_HZ:
            raise UserError(
                f"the sample rate, {rate_hz} Hz, is not within "
                f"{lib.BS_MIN_RATE_HZ} to {lib.BS_MAX_RATE_HZ} Hz"
            )
        config = ffi.new("bs_config *", (rate_hz, channels, lookahead_s))
        self._c_song = CSong(song)
        handle = lib.bs_create(config, self._c_song.pointer)
        if handle == ffi.NULL:
            raise ValueError(f"no core for {channels} channels, {lookahead_s} s ahead, {song}")
        self._handle = ffi.gc(handle, lib.bs_destroy)
        self._events = lib.bs_events(handle)
        self._entry = ffi.new("bs_entry *")
        self._zero_s = 0.0
        self._channels = channels
        self._song = song

    def process(self, samples: Samples) -> Sequence[Event]:
        """Takes one period of interleaved float32 samples."""
        floats = ffi.from_buffer(_SAMPLES, samples)
        return self._run(floats, len(floats) // self._channels)

    def process_periods(
        self, samples: Samples, frames_each: int
    ) -> Iterator[tuple[int, Sequence[Event]]]:
        """`process` on each period of a long buffer in turn, at half the cost.

        Yields the frames done so far and the events, for each period that has any.
        """
        _check_period(frames_each)
        floats = ffi.from_buffer(_SAMPLES, samples)
        process, handle, channels = lib.bs_process, self._handle, self._channels
        frames = len(floats) // channels
        for start in range(0, frames, frames_each):
            length = frames_each if start + frames_each <= frames else frames - start
            if count := process(handle, floats + start * channels, length):
                yield start + length, self._read_events(count)

    def advance(self, frames: int) -> Sequence[Event]:
        """Lets any amount of time pass with no audio: MIDI input, or frames the card lost."""
        events: list[Event] = []
        for done in range(0, frames, MAX_PERIOD_FRAMES):
            events += self._run(ffi.NULL, min(MAX_PERIOD_FRAMES, frames - done))
        return events

    def queue_stroke(self, stroke: Stroke) -> bool:
        """False if the stroke is invalid, or more came at once than any drummer plays."""
        seconds, drum, strength = stroke
        return bool(lib.bs_queue_stroke(self._handle, seconds + self._zero_s, drum, strength))

    def queue_command(self, command: Command, seconds: float) -> bool:
        return bool(lib.bs_queue_command(self._handle, seconds + self._zero_s, command))

    def set_song(self, song: Song) -> bool:
        """False, and no change, while a song is cued or playing."""
        if lib.bs_is_in_song(self._handle):
            return False
        c_song = CSong(song)
        accepted = bool(lib.bs_set_song(self._handle, c_song.pointer))
        if accepted:
            self._song, self._c_song = song, c_song
        return accepted

    def set_sounds(self, sounds: Sounds | None) -> None:
        """With one channel, each stroke is then named after the nearer of them."""
        taught = ffi.new("bs_sounds *", ([sounds.kick], [sounds.snare])) if sounds else ffi.NULL
        lib.bs_set_sounds(self._handle, taught)

    def read_journal(self) -> Entry | None:
        return entry_of(self._entry) if lib.bs_read_journal(self._handle, self._entry) else None

    def resume(self, origin: Origin, zero_s: float) -> bool:
        """Goes to another core's origin. Times, but the journal's, then count from its `zero_s`."""
        self._zero_s = zero_s
        return self._redo(kind=lib.BS_ENTRY_ORIGIN, frame=origin.frame, origin=origin[1:])

    def redo(self, entry: Input) -> bool:
        """It acts in the next step to end."""
        if isinstance(entry, Detected):
            hops = lib.BS_DETECTION_HOPS
            curves = [list(entry.levels[:hops]), list(entry.levels[hops:])]
            is_whole = len(entry.levels) == ffi.sizeof("bs_detection")
            return is_whole and self._redo(kind=lib.BS_ENTRY_DETECTION, detection=curves)
        kind = lib.BS_ENTRY_STROKE if isinstance(entry, Struck) else lib.BS_ENTRY_COMMAND
        return self._redo(kind=kind, **entry._asdict())

    @property
    def song(self) -> Song:
        return self._song

    @property
    def status(self) -> Status:
        raw = lib.bs_read_status(self._handle)
        ruler = self._song.ruler
        bars, beats, _ = ruler.place(raw.tick)
        return Status(
            state=State(raw.state),
            armed=raw.armed,
            playing=raw.playing,
            holding=raw.holding,
            seconds=raw.seconds - self._zero_s,
            bpm=raw.bpm,
            bar=bars + 1 if raw.playing else 0,
            beat=beats + 1 if raw.playing else 0,
            confidence=raw.confidence,
            taps_counted=raw.taps_counted,
            taps_needed=raw.taps_needed,
            peaks=(raw.peak[0], raw.peak[1]),
            nudged_eighths=raw.nudged_eighths,
            waiting=raw.waiting,
            has_ended=raw.has_ended,
            move_bar=ruler.bar_at(raw.move_tick) + 1 if raw.move_tick >= 0 else 0,
            heard_bar=max(bars + raw.bars_ahead, 0) + 1 if raw.bars_ahead else 0,
        )

    def _redo(self, **fields: Any) -> bool:
        return bool(lib.bs_redo(self._handle, ffi.new("bs_entry *", fields)))

    def _run(self, floats: Any, frames: int) -> Sequence[Event]:
        _check_period(frames)
        count = lib.bs_process(self._handle, floats, frames)
        return self._read_events(count) if count else ()

    def _read_events(self, count: int) -> Sequence[Event]:
        return [event_of(self._events[index], self._zero_s) for index in range(count)]


def _check_period(frames: int) -> None:
    if frames > MAX_PERIOD_FRAMES:
        raise ValueError(f"a period of {frames} frames is over {MAX_PERIOD_FRAMES}")
