"""The public API: the core, fed with arrays, for a program that wants the beat."""

from numbers import Real
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .core import MAX_PERIOD_FRAMES, Command, Core, Meter, Song, StartMode, State, Tick
from .errors import UserError

_LockState = Literal["locked", "unsure", "coasting"]
_LOCK_STATES: dict[State, _LockState] = {
    State.LOCKED: "locked",
    State.UNSURE: "unsure",
    State.COASTING: "coasting",
}


class Beat(NamedTuple):
    """One beat of the clock that follows the drummer."""

    number: int  # 0 on the song's first downbeat
    seconds: float  # since the first sample
    bpm: float  # the drummer's tempo; in quarter notes in 5/8 and 7/8, whose beat is an eighth
    state: _LockState


class Follower:
    """Follows one song in audio, block by block, and gives the beats that `beatsync replay` gives.

    It is armed from the start. `channels` is 1 for the whole kit, or 2 for the kick and then the
    snare. The other arguments are replay's flags of the same names. Use it from one thread at a
    time.
    """

    def __init__(
        self,
        rate_hz: int,
        channels: int,
        meter: int | str = 4,
        *,
        bpm: float | None = None,
        start: Literal["count-in", "listen"] = "count-in",
        responsiveness: float = Song.responsiveness,
        count: int | None = None,
    ) -> None:
        if _number("channels", channels) not in (1, 2):
            raise ValueError(
                f"channels must be 1 (the whole kit) or 2 (kick, then snare), not {channels}"
            )
        if not _number("rate_hz", rate_hz).is_integer():
            raise ValueError(f"rate_hz must be a whole number, not {rate_hz}")
        if start not in list(StartMode):
            raise ValueError(f"start must be 'count-in' or 'listen', not {start!r}")
        if count is not None and not _number("count", count).is_integer():
            raise ValueError(f"count must be a whole number, not {count}")
        self._channels = int(channels)
        try:
            song = Song(
                meter=Meter.parse(str(meter)),
                expected_bpm=None if bpm is None else _number("bpm", bpm),
                start=StartMode(start),
                responsiveness=_number("responsiveness", responsiveness),
                count_taps=None if count is None else int(count),
            )
            self._core = Core(song, int(rate_hz), self._channels)
        except UserError as error:
            raise ValueError(str(error)) from None
        self._core.queue_command(Command.ARM, 0)

    def process(self, block: NDArray[np.float32]) -> list[Beat]:
        """Takes the next frames, however many, and returns the beats that they settle.

        `block` has a row for each frame and a column for each channel; for one channel it may be
        flat. Each beat is returned about 20 ms before it is due. A block that is refused, with
        TypeError or ValueError, changes nothing.
        """
        meter = self._core.song.meter
        ticks_per_beat = meter.ticks_per_beat
        return [
            Beat(
                tick.number // ticks_per_beat,
                tick.seconds,
                meter.written_bpm(tick.aim_bpm),
                _LOCK_STATES[tick.state],
            )
            for _, events in self._core.process_periods(self._samples(block), MAX_PERIOD_FRAMES)
            for tick in events
            if isinstance(tick, Tick) and tick.number >= 0 and tick.number % ticks_per_beat == 0
        ]

    def _samples(self, block: object) -> NDArray[np.float32]:
        """Interleaved, as the core reads them. They are copied only if they are not so already."""
        if not isinstance(block, np.ndarray):
            raise TypeError(f"block must be a numpy array of float32, not {type(block).__name__}")
        if block.dtype.type is not np.float32:
            raise TypeError(f"block must be float32, with full scale at 1, not {block.dtype}")
        if block.shape[1:] != (self._channels,) and (block.ndim, self._channels) != (1, 1):
            expected = "(frames,) or (frames, 1)" if self._channels == 1 else "(frames, 2)"
            raise ValueError(
                f"block must have the shape {expected}, as channels is {self._channels}, "
                f"not {block.shape}"
            )
        return np.require(block, np.float32, ["C_CONTIGUOUS", "ALIGNED"])


def _number(name: str, value: object) -> float:
    if not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    return float(value)
