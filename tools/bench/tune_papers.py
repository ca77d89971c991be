"""Searches for the best settings of a published follower, to paste into csrc/papers/settings.c.

    PYTHONPATH=tools:tests .venv/bin/python -m bench.tune_papers beatsync

It follows the stage's perfect kick and snare strokes, on the backbeat takes of the drummers that
our own tracker is tuned on. The search is the cross-entropy method: draw settings from a Gaussian,
refit it to the best few, and repeat.
"""

import argparse
import math
import tempfile
from pathlib import Path

import numpy as np
from cffi import FFI

from beatsync_pi._engine.core import Drum
from beatsync_pi._engine.core._native import lib

from .stage import DEFAULT_FOLDER, is_held_out, open_stage
from .toolchain import C_FOLDER, ROOT, UnavailableError, build, core_sources

RANGES = {
    "beatsync": {
        "beat_division": (2, 4),
        "window_beats": (3, 20),
        "accuracy_s": (0.015, 0.2),
        "snare_weight": (0.1, 0.95),
        "eighth_weight": (0.03, 0.95),
        "sub_beat_weight": (0.003, 0.95),
        "count_in_weight": (0.03, 5),
        "min_spread_beats": (0.2, 3),
        "change_interval_s": (0.1, 0.8),
        "max_offset_beats_per_s": (0.03, 0.8),
        "close_enough_s": (0.001, 0.02),
    },
    "bkeeper": {
        "alpha": (0.1, 1),
        "tatum_likelihood": (0.01, 1),
        "min_tempo_window_s": (0.005, 0.07),
        "max_tempo_window_s": (0.07, 0.2),
        "beta": (0.1, 1),
        "off_beat_likelihood": (0.1, 1),
        "pattern_share": (0.01, 0.8),
        "sync_tatums": (1, 6),
        "notch_tatums": (0.03, 0.35),
        "top_layer": (1, 3),
        "layer_memory": (0.1, 1),
        "headroom": (0.02, 0.5),
        "expander": (0.05, 1),
        "contractor": (0.02, 1),
        "widening": (0.02, 1),
        "narrowing": (0.02, 1),
        "max_sync_threshold": (0.02, 0.9),
        "min_sync_window_s": (0.015, 0.08),
        "max_sync_window_s": (0.08, 0.2),
    },
}
SEEDS = range(5)
POPULATION, ELITE = 40, 8
FIRST_SPREAD, MIN_SPREAD = 0.3, 0.04  # as shares of each range, which is searched in logarithms


class Trials:
    def __init__(self, tracker, stage, scratch):
        settings = ROOT / "csrc/papers/settings.c"
        sources = [C_FOLDER / "tune.c", *(path for path in core_sources() if path != settings)]
        header = settings.with_suffix(".h").read_text().splitlines()
        self._ffi = FFI()
        self._ffi.cdef("\n".join(line for line in header if not line.startswith("#")))
        self._ffi.cdef(
            f"extern {tracker}_settings trial_{tracker}_settings;"
            f"const {tracker}_settings *shipped_{tracker}_settings(void);"
            "size_t follow_strokes(int, int, const double *, size_t, double, double *, size_t);"
        )
        self._core = self._ffi.dlopen(str(build(scratch / "tune.so", sources, "-shared")))
        self._trial = getattr(self._core, f"trial_{tracker}_settings")
        self._kind = getattr(lib, f"BS_TRACKER_{tracker.upper()}")
        self._score = stage.score
        shipped = getattr(self._core, f"shipped_{tracker}_settings")()
        self.shipped = {name: getattr(shipped, name) for name in RANGES[tracker]}

    def scores(self, settings, takes):
        for name, value in settings.items():
            setattr(self._trial, name, value)
        return self._score.summary([self._play(*each) for each in takes])

    def _play(self, take, strokes):
        beats_s = np.empty(len(take.beats))
        given, taken = (self._ffi.from_buffer("double[]", array) for array in (strokes, beats_s))
        found = self._core.follow_strokes(
            self._kind, take.meter, given, len(strokes), take.beats[-1] + 2, taken, len(beats_s)
        )
        return self._score.beat_scores(take, beats_s[:found])


def takes_of(stage, seeds, held_out):
    """Each with its strokes, as rows of seconds, drum and strength."""
    takes = []
    for seed in seeds:
        for path, shape in stage.performances("triggers", "backbeat", seed):
            if is_held_out(path) == held_out:
                take = stage.takes.make_take(path, shape, seed)
                seconds, note, velocity = take.hits[np.argsort(take.hits[:, 0])].T
                kick, snare = note == stage.takes.KICK, np.isin(note, stage.takes.SNARE_NOTES)
                rows = (seconds, np.where(kick, Drum.KICK, Drum.SNARE), velocity / 127)
                takes.append((take, np.column_stack(rows)[kick | snare]))
    return takes


def merit(scores):
    return scores["held"] + scores["within_30ms"] - scores["wobble"]


def settings_at(point, ranges, like):
    settings = {}
    for share, (name, (low, high)) in zip(np.clip(point, 0, 1), ranges.items(), strict=True):
        value = low * (high / low) ** share
        settings[name] = round(value) if isinstance(like[name], int) else float(f"{value:.2g}")
    return settings


def search(trials, ranges, takes_by_seed, generations, rng):
    start = trials.shipped
    mean = np.array(
        [math.log(start[name] / low, high / low) for name, (low, high) in ranges.items()]
    )
    spread = np.full(len(mean), FIRST_SPREAD)
    for generation in range(generations):
        takes = takes_by_seed[generation % len(takes_by_seed)]
        points = np.clip(rng.normal(mean, spread, (POPULATION, len(mean))), 0, 1)
        merits = [merit(trials.scores(settings_at(it, ranges, start), takes)) for it in points]
        elite = points[np.argsort(merits)[-ELITE:]]
        mean = (mean + 2 * elite.mean(axis=0)) / 3
        spread = np.maximum((2 * spread + elite.std(axis=0)) / 3, MIN_SPREAD)
        print(f"generation {generation}: median merit {np.median(merits):.3f}", flush=True)
    return settings_at(mean, ranges, start)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("tracker", choices=RANGES)
    parser.add_argument("--stage", type=Path, default=DEFAULT_FOLDER)
    parser.add_argument("--generations", type=int, default=30)
    options = parser.parse_args()
    try:
        stage = open_stage(options.stage)
    except UnavailableError as error:
        parser.error(str(error))
    with tempfile.TemporaryDirectory() as scratch:
        trials = Trials(options.tracker, stage, Path(scratch))
    by_seed = [takes_of(stage, [seed], held_out=False) for seed in SEEDS]
    rng = np.random.default_rng(0)
    found = search(trials, RANGES[options.tracker], by_seed, options.generations, rng)
    for drummers, held_out in (("tuning", False), ("held-out", True)):
        takes = takes_of(stage, SEEDS, held_out)
        for name, settings in (("shipped", trials.shipped), ("found", found)):
            scores = trials.scores(settings, takes).items()
            print(f"{drummers} drummers, {name}:", *(f"{key} {it:.3f}" for key, it in scores))
    print(*(f".{name} = {value}," for name, value in found.items()), sep="\n")


if __name__ == "__main__":
    main()
