"""Fits the weights of the listener's clues, and writes csrc/listen/trial_table.c.

The listener hears the openings of songs (openings.py), and at each look the weights should give
the right trials the greatest share of the chance. Only the tuning drummers are fitted on.
"""

import argparse
import ctypes
import re
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import logsumexp

from .openings import SOURCES, opening_of
from .stage import DEFAULT_FOLDER, is_held_out, open_stage
from .toolchain import C_FOLDER, ROOT, build, core_sources

LISTEN_FOLDER = ROOT / "csrc/listen"
HEARINGS = ("DRUMS_APART", "ONE_INPUT")
RIGHT_WITHIN_BEATS, RIGHT_WITHIN_TEMPO = 0.2, 0.05
SHRINKAGE = 1e-3
MOST_ROWS = 1000
TABLE = """\
/* Written by tools/bench/tune_listener.py; do not edit.
 *
 * Fitted on excerpts of the Groove MIDI Dataset (Gillick, Roberts, Engel, Eck and Bamman, Google
 * Magenta; CC BY 4.0), alone and with a synthetic guitar and bass. */
#include "trial.h"

/* clang-format off */
const float CLUE_WEIGHTS[HEARINGS][CLUES] = {{
{rows}}};
"""


class Look(NamedTuple):
    source: str
    hearing: int
    clues: np.ndarray  # a row for each trial
    is_right: np.ndarray


def clue_names():
    return re.findall(r"^ +(CLUE_\w+),", (LISTEN_FOLDER / "trial.h").read_text(), re.MULTILINE)


def build_probe(folder):
    sources = [C_FOLDER / "listener_probe.c", *core_sources()]
    return ctypes.CDLL(build(folder / "probe.so", sources, "-shared", "-Wl,--wrap=listener_look"))


def looks_at(probe, opening, source):
    def address(array):
        return None if array is None else array.ctypes.data_as(ctypes.c_void_p)

    rows = np.zeros((MOST_ROWS, 5 + ctypes.c_int.in_dll(probe, "CLUE_COUNT").value), np.float32)
    channels = 1 if opening.audio is None else opening.audio.shape[1]
    sound = address(opening.audio), opening.frames, channels
    strokes = address(opening.strokes), len(opening.strokes)
    rows = rows[: probe.probe(opening.meter, *sound, *strokes, address(rows), MOST_ROWS)]
    beats = np.arange(len(opening.beats_s))
    for look in np.unique(rows[:, 0]):
        trials = rows[rows[:, 0] == look].astype(float)
        last_s = trials[0, 1]
        first, last = np.interp([opening.first_s, last_s], opening.beats_s, beats)
        bars_apart = (trials[:, 2] - last) / opening.meter
        is_right = opening.meter * np.abs(bars_apart - bars_apart.round()) < RIGHT_WITHIN_BEATS
        tempo_ratio = trials[:, 3] * (last_s - opening.first_s) / (last - first)
        is_right &= np.abs(tempo_ratio - 1) < RIGHT_WITHIN_TEMPO
        yield Look(source, int(trials[0, 4]), trials[:, 5:], is_right)


def gather(stage, probe, seeds):
    """The looks at the tuning drummers, and at the others."""
    looks = [], []
    for seed in range(seeds):
        for path, shape in stage.performances("triggers", "backbeat", seed):
            if is_held_out(path) and seed > 0:
                continue
            for source in SOURCES:
                opening = opening_of(stage, path, shape, source, seed)
                looks[is_held_out(path)].extend(looks_at(probe, opening, source))
    return looks


def fit(looks):
    looks = [look for look in looks if look.is_right.any()]
    shape = len(looks), max(len(look.clues) for look in looks)
    clues = np.zeros((*shape, looks[0].clues.shape[1]))
    tried, right = np.full(shape, -np.inf), np.full(shape, -np.inf)
    for index, look in enumerate(looks):
        count = len(look.clues)
        clues[index, :count] = look.clues - look.clues.mean(axis=0)
        tried[index, :count], right[index, :count] = 0, np.where(look.is_right, 0, -np.inf)
    scales = clues[tried == 0].std(axis=0)
    clues /= scales

    def loss(weights):
        value, slope = SHRINKAGE * weights @ weights, 2 * SHRINKAGE * weights
        for sign, among in ((1, tried), (-1, right)):
            scores = clues @ weights + among
            total = logsumexp(scores, axis=1, keepdims=True)
            value += sign * total.mean()
            slope += sign * np.tensordot(np.exp(scores - total), clues, 2) / len(looks)
        return value, slope

    return minimize(loss, np.zeros(len(scales)), jac=True, method="L-BFGS-B").x / scales


def share_right(looks, weights):
    return np.mean([look.is_right[(look.clues @ weights[look.hearing]).argmax()] for look in looks])


def write_table(weights):
    rows = (
        f"    [{hearing}][{clue}] = {weight:.3f}f,\n"
        for hearing, row in zip(HEARINGS, weights, strict=True)
        for clue, weight in zip(clue_names(), row, strict=True)
    )
    (LISTEN_FOLDER / "trial_table.c").write_text(TABLE.format(rows="".join(rows)))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--stage", type=Path, default=DEFAULT_FOLDER, help="the stage's folder")
    parser.add_argument("--seeds", type=int, default=2, help="openings of each performance")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        looks = gather(open_stage(options.stage), build_probe(Path(scratch)), options.seeds)
    weights = [fit([x for x in looks[0] if x.hearing == each]) for each in range(len(HEARINGS))]
    write_table(weights)
    print("Looks whose winner is right: tuning drummers, others")
    for source in SOURCES:
        shares = (share_right([x for x in each if x.source == source], weights) for each in looks)
        print(f"{source:10}", *(f"{share:.2f}" for share in shares))


if __name__ == "__main__":
    main()
