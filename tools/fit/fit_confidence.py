"""Fits the tracker's confidence, by logistic regression: fit_confidence.py STAGE_FOLDER"""

import ctypes
import sys
from pathlib import Path

import numpy as np
import probe as probing
from c_table import write_table
from following import c_take, track
from material import Take, takes_of
from performances import Stage
from probe import Array, address
from scipy import optimize, special

WRONG_BEATS, RIGHT_BEATS = 0.25, 0.1  # beats between these two are left out
MOST_WRONG_BEATS_A_TAKE = 12  # or the few takes that are lost for good would be all that counts
COASTS_AFTER_BEATS = 5
LOCKED_CONFIDENCE = 0.8  # as in the transport
RIGHT_BEATS_LOCKED = 0.93  # the share that is to reach it
RIDGE = 1.0


def beats_of(probe: ctypes.CDLL, take: Take) -> tuple[Array, Array, Array]:
    """For each beat: the features, whether the tracker is wrong, and how much the beat counts."""
    strokes, beats_s = take.played.strokes, take.played.beats_s
    believed = np.zeros_like(beats_s)
    width = ctypes.c_int.in_dll(probe, "PROBE_CONFIDENCE_FEATURES").value
    features = np.zeros((len(beats_s), width), "f4")
    snapshots = track(probe, take)
    answers = (address(believed), address(features))
    probe.probe_beliefs(c_take(take), address(snapshots), address(beats_s), len(beats_s), *answers)

    out_beats = np.abs(believed - np.arange(len(beats_s)))
    latest_s = np.r_[beats_s[0], strokes["seconds"]][np.searchsorted(strokes["seconds"], beats_s)]
    follows = beats_s - latest_s < COASTS_AFTER_BEATS * np.gradient(beats_s)
    wrong = follows & (out_beats >= WRONG_BEATS)
    counts = np.where(wrong, MOST_WRONG_BEATS_A_TAKE / max(wrong.sum(), MOST_WRONG_BEATS_A_TAKE), 1)
    kept = wrong | follows & (out_beats < RIGHT_BEATS)
    return features[kept], wrong[kept], counts[kept]


def all_beats(probe: ctypes.CDLL, stage: Stage) -> list[Array]:
    takes = [beats_of(probe, take) for take in takes_of(stage, rounds=6)]
    return [np.concatenate(column) for column in zip(*takes, strict=True)]


def fit(features: Array, wrong: Array, counts: Array) -> tuple[Array, float]:
    """Right and wrong beats count alike in all, and no warning may raise the confidence."""
    counts = np.where(wrong, counts, counts[wrong].sum() / (~wrong).sum())
    rows = np.column_stack((features, np.ones(len(features))))

    def loss(weights: Array) -> tuple[float, Array]:
        log_odds = rows @ weights
        total = counts @ (np.logaddexp(0, log_odds) - wrong * log_odds)
        gradient = (counts * (special.expit(log_odds) - wrong)) @ rows
        return float(total + RIDGE * weights @ weights / 2), gradient + RIDGE * weights

    bounds = [(0, None)] * features.shape[1] + [(None, None)]
    weights = optimize.minimize(loss, np.zeros(len(bounds)), jac=True, bounds=bounds).x[:-1]
    threshold = np.quantile(features[~wrong] @ weights, RIGHT_BEATS_LOCKED)
    return weights, -threshold - special.logit(LOCKED_CONFIDENCE)


def main(folder: Path) -> None:
    probe = probing.load()
    fitted, others = (all_beats(probe, Stage(folder, each)) for each in (True, False))
    weights, constant = fit(*fitted)
    fields = {"per_feature": weights.round(3), "constant": np.array(constant)}
    declaration = "confidence_weights CONFIDENCE_WEIGHTS"
    write_table("rivals/confidence.h", declaration, fields, Path(__file__).name)
    for name, (features, wrong, counts) in (("fitted", fitted), ("other", others)):
        locked = special.expit(-constant - features @ weights) >= LOCKED_CONFIDENCE
        right, lost = (np.average(locked, weights=counts * each) for each in (~wrong, wrong))
        print(f"{name} players: locked on {right:.3f} of right beats and {lost:.3f} of wrong ones")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
