"""The C core as a Python object."""

from collections.abc import Iterator, Sequence
from typing import Any

from .._errors import UserError
from ._native import ffi, lib
from .events import Command, Cue, Drum, Event, State, Status, Stop, Stroke, Tick
from .song import Song

LOOKAHEAD_S = 0.02
LOUDEST_SAMPLE: int = lib.BS_LOUDEST_SAMPLE
MAX_PERIOD_FRAMES: int = lib.BS_MAX_PERIOD_FRAMES

_SAMPLES = ffi.typeof("float[]")
_STATES = {state.value: state for state in State}  # an enum call per tick is ten times slower

Samples = Any  # any contiguous buffer of float32; collections.abc.Buffer needs Python 3.12


def period_frames(rate_hz: int) -> int:
    """The usual period at a sample rate: under 4 ms, and a whole number of the core's steps."""
    return 64 if rate_hz < 32_000 else 128 if rate_hz < 64_000 else 256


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
        handle = lib.bs_create(config, _c_song(song))
        if handle == ffi.NULL:
            raise ValueError(f"no core for {channels} channels, {lookahead_s} s ahead, {song}")
        self._handle = ffi.gc(handle, lib.bs_destroy)
        self._events = lib.bs_events(handle)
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
        return bool(lib.bs_queue_stroke(self._handle, *stroke))

    def queue_command(self, command: Command, seconds: float) -> bool:
        return bool(lib.bs_queue_command(self._handle, seconds, command))

    def set_song(self, song: Song) -> bool:
        """False, and no change, while a song is cued or playing."""
        accepted = bool(lib.bs_set_song(self._handle, _c_song(song)))
        if accepted:
            self._song = song
        return accepted

    @property
    def song(self) -> Song:
        return self._song

    @property
    def status(self) -> Status:
        raw = lib.bs_read_status(self._handle)
        bars, beats = divmod(int(raw.beat), self._song.meter.beats_per_bar)
        return Status(
            state=State(raw.state),
            armed=raw.armed,
            playing=raw.playing,
            holding=raw.holding,
            seconds=raw.seconds,
            bpm=raw.bpm,
            bar=bars + 1 if raw.playing else 0,
            beat=beats + 1 if raw.playing else 0,
            confidence=raw.confidence,
            taps_counted=raw.taps_counted,
            taps_needed=raw.taps_needed,
            peaks=(raw.peak[0], raw.peak[1]),
        )

    def _run(self, floats: Any, frames: int) -> Sequence[Event]:
        _check_period(frames)
        count = lib.bs_process(self._handle, floats, frames)
        return self._read_events(count) if count else ()

    def _read_events(self, count: int) -> Sequence[Event]:
        return [_event(self._events[index]) for index in range(count)]


def _check_period(frames: int) -> None:
    if frames > MAX_PERIOD_FRAMES:
        raise ValueError(f"a period of {frames} frames is over {MAX_PERIOD_FRAMES}")


def _c_song(song: Song) -> Any:
    fields = {
        "beats_per_bar": song.meter.beats_per_bar,
        "compound": song.meter.compound,
        "expected_bpm": song.expected_bpm or 0,
        "responsiveness": song.responsiveness,
        "start": getattr(lib, f"BS_START_{song.start.name}"),
        "tracker": getattr(lib, f"BS_TRACKER_{song.tracker.name}"),
    }
    return ffi.new("bs_song *", fields)


def _event(raw: Any) -> Event:
    kind = raw.kind
    if kind == lib.BS_EVENT_TICK:
        return Tick(raw.seconds, raw.tick, raw.bpm, raw.aim_beat, raw.aim_bpm, _STATES[raw.state])
    if kind == lib.BS_EVENT_STROKE:
        return Stroke(raw.seconds, Drum(raw.drum), raw.strength)
    if kind == lib.BS_EVENT_CUE:
        return Cue(raw.seconds, raw.bpm)
    return Stop(raw.seconds)
