"""The takes that following is fitted on: real playing, varied, each after a count-in."""

from functools import partial
from typing import NamedTuple

import numpy as np
import variations as vary
from numpy.random import Generator
from performances import Performance, Stage

COUNT_TEMPO_SPREAD, TAP_SCATTER_S = 0.022, 0.008
ROUNDS, GIG_SEEDS = 12, range(100_000, 101_200)  # not the songs that the figures are taken on


class Take(NamedTuple):
    kind: str
    played: Performance
    downbeat_s: float  # where the count-in puts it
    counted_period_s: float


def takes_of(stage: Stage, rounds: int = ROUNDS) -> list[Take]:
    rng = np.random.default_rng(0)
    drifting = partial(vary.drifting, curves=stage.tempo_curves)
    kinds: dict[str, tuple[float, list[vary.Variation]]] = {
        "steady": (2, []),
        "drift": (2, [drifting]),
        "ramp": (3, [vary.ramping]),
        "swell": (3, [vary.swelling]),
        "rest": (2, [drifting, vary.resting]),
        "lurch": (1, [drifting, vary.lurching]),
        "step": (1, [drifting, vary.stepping]),
        "riff": (0.5, [drifting, vary.with_riff]),
        "late kicks": (0.5, [drifting, vary.with_late_kicks]),
        "loose": (1, [drifting, vary.loosened]),
        "ritardando": (0.5, [drifting, vary.slowing_to_the_end]),
        "tight": (1.5, [vary.tightened]),
        "tight ritardando": (1.5, [vary.tightened, vary.slowing_to_the_end]),
        "tight step": (0.7, [vary.tightened, vary.stepping]),
    }
    shares = np.array([share for share, _ in kinds.values()])
    backbeat, intricate = stage.drummers("backbeat"), stage.drummers("intricate")
    pool = (2 * backbeat + intricate[::2]) * rounds + stage.drummers(whole_kit=True)
    takes = []
    for played in pool:
        kind = str(rng.choice(list(kinds), p=shares / shares.sum()))
        for variation in kinds[kind][1]:
            played = variation(played, rng)
        if len(played.strokes) > len(played.beats_s) / 2:
            takes.append(counted_in(kind, played, rng))
    gigs = stage.gigs(GIG_SEEDS[: len(GIG_SEEDS) * rounds // ROUNDS])
    takes += [counted_in("gig", played, rng) for played in gigs]
    return takes + [counted_in("trio", played, rng) for played in stage.trios() * rounds]


def counted_in(kind: str, played: Performance, rng: Generator) -> Take:
    """A count is as often slower than its song as faster."""
    taps = np.arange(-played.beats_per_bar, 0)
    song_period_s = (played.beats_s[len(taps)] - played.beats_s[0]) / len(taps)
    period_s = song_period_s * rng.normal(1, COUNT_TEMPO_SPREAD)
    taps_s = played.beats_s[0] - song_period_s / 2 + period_s * (taps + 0.5)
    period_s, downbeat_s = np.polyfit(taps, taps_s + rng.normal(0, TAP_SCATTER_S, len(taps)), 1)
    return Take(kind, played, downbeat_s, period_s)
