"""Fits the follower's numbers to the tracker that ships: fit_follower.py STAGE_FOLDER"""

import ctypes
import sys
from pathlib import Path

import numpy as np
import probe as probing
from c_table import write_table
from following import errors_s, misfit, track
from material import Take, takes_of
from performances import Stage
from search import Misfit, Schedule, fields_of, numbers_of, search

SCHEDULE = Schedule(rounds=200, takes_a_round=80, stride=0.06, pull_to_start=0.03)
START = {
    "distance_beats": 0.07,
    "tempo_share": 0.02,
    "memory_beats": 15,
    "memory_weight": 4,
    "most_remembered": 5,
    "first_remembered": 0.15,
    "calm_closing": 0.04,
    "restless_closing": 4,
    "calm_drawing": 0.02,
    "restless_drawing": 1.5,
    "unsure_closing": 0.7,
    "unsure_drawing": 1.4,
}


def misfit_on(probe: ctypes.CDLL, takes: list[Take]) -> Misfit:
    """The tracker does not hear the clock, so each take is tracked only once."""
    tracked = [track(probe, take) for take in takes]
    return lambda n, numbers: misfit(takes[n], errors_s(probe, takes[n], tracked[n], numbers))


def main(folder: Path) -> None:
    probe = probing.load()
    if ctypes.c_int.in_dll(probe, "PROBE_FOLLOWER_NUMBERS").value != len(START):
        sys.exit("START does not list the fields of a follower_model")
    takes = takes_of(Stage(folder, fitted=True), rounds=6)
    *_, best = search(START, misfit_on(probe, takes), len(takes), SCHEDULE)
    declaration = "follower_model FOLLOWER_MODEL"
    write_table("follower.h", declaration, fields_of(START, best), Path(__file__).name)
    others = takes_of(Stage(folder, fitted=False), rounds=2)
    misfit_of = misfit_on(probe, others)
    for name, numbers in (("at the start", numbers_of(START)), ("now", best)):
        mean = np.mean([misfit_of(n, numbers) for n in range(len(others))])
        print(f"other players: misfit {mean:.3f} {name}")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
