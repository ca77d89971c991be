"""Fits the hypothesis_model by how well the clock follows: fit_hypothesis.py STAGE_FOLDER

Whether a take is held has no gradient, so each take is followed twice, with every number moved a
little one way and then the other, and the numbers drift towards the better side (Spall's
simultaneous perturbation). Takes on which the numbers matter are drawn more often.
"""

import ctypes
import sys
from pathlib import Path

import numpy as np
import probe as probing
from c_table import write_table
from drummers import Drummers, Heard
from hypothesis_start import START
from probe import Array, address

NUMBERS = np.hstack(list(START.values()))
IS_BIAS = np.hstack([np.full(np.size(v), name.endswith(".bias_s")) for name, v in START.items()])
BIAS_UNIT_S = 0.004

SEEDS = range(100, 115)  # not the ones that the figures are taken on
SEARCH_SEEDS = (2, 3)  # one search is noisy, so the table is their mean
ROUNDS, TAKES_A_ROUND = 200, 60
PROBING, STRIDE, PULL_TO_START = 0.25, 0.03, 0.3
LARGEST_SWING = 0.4  # one lucky or unlucky take must not steer a round

LOST_BEATS, LOST_BLUR_BEATS = 0.25, 0.05
PER_S_OF_ERROR, PER_WOBBLE = 25, 6  # against 1 for a lost take


def model_at(moves: Array) -> Array:
    """Biases move by milliseconds, and everything else by ratios."""
    return np.array(np.where(IS_BIAS, NUMBERS + BIAS_UNIT_S * moves, NUMBERS * np.exp(moves)), "f4")


def misfit(probe: ctypes.CDLL, heard: Heard, moves: Array) -> float:
    take, model = heard.take, model_at(moves)
    taps_s = take.hits[: take.meter, 0]
    period_s, last_tap_s = map(ctypes.c_double, np.polyfit(np.arange(1 - take.meter, 1), taps_s, 1))
    clock_s = np.zeros_like(take.beats)
    song = (address(heard.observations), len(heard.observations), take.meter, last_tap_s, period_s)
    probe.probe_follow(address(model), *song, address(clock_s), len(clock_s))

    error_s = (clock_s - take.beats)[take.judged]
    error_beats = error_s / np.gradient(take.beats)[take.judged]
    lost = (1 + np.tanh((np.abs(error_beats).max() - LOST_BEATS) / (2 * LOST_BLUR_BEATS))) / 2
    usual_error_s = np.minimum(np.abs(error_s), 0.04).mean()
    wobble = np.sqrt(np.minimum(np.diff(error_beats) ** 2, 0.005).mean())
    return float(lost + PER_S_OF_ERROR * usual_error_s + PER_WOBBLE * wobble)


def write(moves: Array) -> None:
    numbers = iter(model_at(moves))
    fields = {
        name: np.reshape([next(numbers) for _ in range(np.size(start))], np.shape(start))
        for name, start in START.items()
    }
    write_table("hypothesis", "hypothesis_model HYPOTHESIS_MODEL", fields)


def search(probe: ctypes.CDLL, takes: list[Heard], seed: int) -> Array:
    rng = np.random.default_rng(seed)
    moves, settled = np.zeros(len(NUMBERS)), np.zeros(len(NUMBERS))
    swing = np.full(len(takes), 0.15)  # how much each take's misfit has moved
    for done in range(ROUNDS):
        chance = (swing + 0.03) / (swing + 0.03).sum()
        slope = np.zeros_like(moves)
        for index in rng.choice(len(takes), TAKES_A_ROUND, p=chance):
            way = rng.choice([-1, 1], len(moves))
            up, down = (misfit(probe, takes[index], moves + by * way) for by in (PROBING, -PROBING))
            slope += way * np.clip(up - down, -LARGEST_SWING, LARGEST_SWING) / chance[index]
            swing[index] += (abs(up - down) - swing[index]) / 3
        moves -= STRIDE * (slope / np.sqrt(np.mean(slope**2)) + PULL_TO_START * moves)
        settled += (moves - settled) * min(1, 2 / (done + 1))  # a mean over the later rounds
    return settled


def main(stage: Path) -> None:
    probe = probing.load()
    fitted, others = Drummers(stage, probe, fitted=True), Drummers(stage, probe, fitted=False)
    takes = [take for seed in SEEDS for take in fitted.play(seed, whole_kit=seed % 6 == 0)]
    best = np.mean([search(probe, takes, seed) for seed in SEARCH_SEEDS], axis=0)
    write(best)
    for name, drummers in (("fitted", fitted), ("other", others)):
        takes = [take for seed in range(5) for take in drummers.play(seed, whole_kit=False)]
        before, after = (np.mean([misfit(probe, t, at) for t in takes]) for at in (0 * best, best))
        print(f"{name} drummers: misfit {before:.3f} at the start, {after:.3f} now")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
