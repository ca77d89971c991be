"""Fits the odds of a stroke in a slot, by logistic regression: fit_groove.py STAGE_FOLDER"""

import ctypes
import sys
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import probe as probing
from c_table import write_table
from material import GIG_SEEDS
from performances import Performance, Stage
from probe import OBSERVATION, PLACES, VOICE_LANES, VOICES, Array, address
from scipy import optimize, special
from slot_labels import on_grid
from variations import with_late_kicks

BAR_PLACES = 4 * PLACES
TRANSITIONS = PLACES * PLACES + 1
PEDAL = 6
PICKUP_VOICES = 3
SONGS_MADE = 100
LATE_KICKS_EVERY = 12  # performances
RIDGE = 3.0  # the inverse variance of the prior on each weight


@dataclass(frozen=True)
class Rows:
    """One voice's slots."""

    bar_place: Array
    transition: Array
    features: Array
    played: Array


def slot_rows(probe: ctypes.CDLL, performance: Performance) -> tuple[Array, Array]:
    """The features for each slot, and the voices that then played in it."""
    values = ("values", "f4", (ctypes.c_int.in_dll(probe, "PROBE_FEATURES").value, VOICE_LANES))
    observations = np.zeros(len(performance.strokes), OBSERVATION)
    probe.probe_observations(address(performance.strokes), len(observations), address(observations))
    observations, slots = on_grid(observations, performance.beats_s)
    features = np.zeros(slots[-1] - slots[0], [("bar_place", "i4"), ("transition", "i4"), values])
    song = (performance.beats_per_bar, ctypes.c_float(np.median(np.diff(performance.beats_s))))
    probe.probe_features(
        address(observations), address(slots), len(observations), *song, address(features)
    )
    played = np.zeros((len(features) + 1, VOICE_LANES), np.float32)
    played[slots - slots[0], observations["voice"]] = 1
    played[:, VOICES] = played[:, :PEDAL].max(axis=1)
    return features, played[1:]


def voice_rows(probe: ctypes.CDLL, taught: list[Performance]) -> list[Rows]:
    takes = [(each.whole_kit, *slot_rows(probe, each)) for each in taught]
    rows = []
    for voice in range(VOICE_LANES):
        for_pickups = voice < PICKUP_VOICES or voice == VOICES
        columns = [
            (read["bar_place"], read["transition"], read["values"][:, :, voice], played[:, voice])
            for whole_kit, read, played in takes
            if whole_kit or for_pickups
        ]
        rows.append(Rows(*(np.concatenate(column) for column in zip(*columns, strict=True))))
    return rows


def usual_habits(rows: list[Rows]) -> Array:
    return np.column_stack(
        [
            (np.bincount(own.bar_place, own.played, BAR_PLACES) + 0.5)
            / (np.bincount(own.bar_place, minlength=BAR_PLACES) + 1)
            for own in rows
        ]
    )


def unpacked(flat: Array) -> dict[str, Array]:
    by_voice = flat[TRANSITIONS:].reshape(-1, VOICE_LANES)
    return {
        "at_bar_place": by_voice[:BAR_PLACES],
        "for_transition": flat[:TRANSITIONS],
        "per_feature": by_voice[BAR_PLACES:],
    }


def loss(flat: Array, rows: list[Rows]) -> tuple[float, Array]:
    """The negative log posterior, and its gradient."""
    total, gradient = RIDGE * float(flat @ flat) / 2, RIDGE * flat
    weights, slopes = unpacked(flat.astype(np.float32)), unpacked(gradient)
    for voice, own in enumerate(rows[:VOICES]):
        log_odds = own.features @ weights["per_feature"][:, voice]
        log_odds += (
            weights["at_bar_place"][own.bar_place, voice]
            + weights["for_transition"][own.transition]
        )
        chance = special.expit(log_odds)
        total -= np.log(np.abs(1 - own.played - chance) + 1e-12).sum(dtype=float)
        error = chance - own.played
        slopes["per_feature"][:, voice] += error @ own.features
        slopes["at_bar_place"][:, voice] += np.bincount(own.bar_place, error, BAR_PLACES)
        slopes["for_transition"] += np.bincount(own.transition, error, TRANSITIONS)
    return total, gradient


def fit(rows: list[Rows]) -> Array:
    """The features are strongly correlated, so the search runs on whitened ones."""
    feature_count = rows[0].features.shape[1]
    whiteners = []
    for own in rows:
        struck = own.features[own.played > 0].astype(float)
        moments = struck.T @ struck + RIDGE * np.eye(feature_count)
        whiteners.append(np.linalg.inv(np.linalg.cholesky(moments)).T * 10)

    def stretched(flat: Array, subscripts: str) -> Array:
        flat = flat.copy()
        per_feature = unpacked(flat)["per_feature"]
        per_feature[:] = np.einsum(subscripts, np.array(whiteners), per_feature)
        return flat

    def whitened_loss(white: Array) -> tuple[float, Array]:
        total, gradient = loss(stretched(white, "vij,jv->iv"), rows)
        return total, stretched(gradient, "vji,jv->iv")

    start = np.zeros(TRANSITIONS + (BAR_PLACES + feature_count) * VOICE_LANES)
    best = optimize.minimize(
        whitened_loss, start, jac=True, method="L-BFGS-B", options={"maxiter": 150}
    )
    return stretched(best.x, "vij,jv->iv")


def write(fields: dict[str, Array]) -> None:
    rounded = {name: values.round(4) + 0.0 for name, values in fields.items()}
    write_table("rivals/groove.h", "groove_weights GROOVE_WEIGHTS", rounded, Path(__file__).name)


def material(stage: Stage) -> list[Performance]:
    """Each performance as pickups hear it, and as an electronic kit does; then whole songs."""
    rng = np.random.default_rng(0)
    return [
        with_late_kicks(played, rng) if rng.integers(LATE_KICKS_EVERY) == 0 else played
        for played in stage.drummers() + stage.drummers(whole_kit=True)
    ] + stage.gigs(GIG_SEEDS[:SONGS_MADE])


def main(stage: Path) -> None:
    probe = probing.load()
    taught, unseen = (material(Stage(stage, fitted)) for fitted in (True, False))
    usual = usual_habits(voice_rows(probe, taught))
    write({"usual": usual})
    probe = probing.load()  # the features depend on the usual habits
    best = fit(voice_rows(probe, taught))
    write({**unpacked(best), "usual": usual})
    for name, group in (("fitted", taught), ("other", unseen)):
        strokes = sum(len(each.strokes) for each in group)
        nats = loss(best, voice_rows(probe, group))[0] / strokes
        print(f"{name} drummers: {nats:.3f} nats a stroke")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
