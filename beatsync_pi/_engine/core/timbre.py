"""What strokes sound like, and two sounds to name them after. See csrc/onset/timbre.h."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from ._native import ffi, lib

BANDS: int = lib.BS_TIMBRE_BANDS
FLOOR_DB: int = lib.BS_TIMBRE_FLOOR_DB

# The two sounds must lie this far apart, and this many times further than a hit from its own.
_LEAST_DISTANCE = 0.15
_LEAST_SPREADS = 2

Timbre = tuple[float, ...]  # each band's share of a stroke's power, in dB, from the lowest up


@dataclass(frozen=True)
class Sounds:
    kick: Timbre
    snare: Timbre

    def __post_init__(self) -> None:
        for timbre in (self.kick, self.snare):
            if len(timbre) != BANDS or not all(FLOOR_DB <= db <= 0 for db in timbre):
                raise ValueError(f"{timbre} is not a timbre")

    @property
    def distance(self) -> float:
        """0 if they are the same, and about 1 if they have little in common."""
        return _distance(self.kick, self.snare)


def timbre_frames(onset_s: float, rate_hz: int) -> range:
    """The frames that `measure_timbre` needs of a stroke."""
    onset = round(onset_s * rate_hz)
    before, attack = lib.BS_TIMBRE_BEFORE_MS, lib.BS_TIMBRE_ATTACK_MS
    return range(onset - before * rate_hz // 1000, onset + attack * rate_hz // 1000)


def measure_timbre(samples: Sequence[float], rate_hz: int) -> Timbre:
    if len(samples) != len(timbre_frames(0, rate_hz)):
        raise ValueError(f"{len(samples)} samples are not a stroke's at {rate_hz} Hz")
    measured = lib.bs_measure_timbre(ffi.new("float[]", list(samples)), rate_hz)
    return tuple(measured.share_db)


def learn_sounds(kicks: Sequence[Timbre], snares: Sequence[Timbre]) -> Sounds | None:
    """None if the two are too alike to be told apart."""
    sounds = Sounds(_typical(kicks), _typical(snares))
    spread = max(
        median(_distance(hit, sound) for hit in hits)
        for hits, sound in ((kicks, sounds.kick), (snares, sounds.snare))
    )
    return sounds if sounds.distance >= max(_LEAST_DISTANCE, _LEAST_SPREADS * spread) else None


def _typical(hits: Sequence[Timbre]) -> Timbre:
    """The median, so that one stray hit does no harm."""
    return tuple(round(median(band), 1) for band in zip(*hits, strict=True))


def _distance(a: Timbre, b: Timbre) -> float:
    return float(lib.bs_timbre_distance(ffi.new("bs_timbre *", [a]), ffi.new("bs_timbre *", [b])))
