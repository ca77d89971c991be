"""Fits the tracker's numbers by how well the clock follows: fit_hypothesis.py STAGE_FOLDER"""

import ctypes
import sys
from pathlib import Path

import numpy as np
import probe as probing
from c_table import write_table
from following import errors_s, misfit, track
from hypothesis_start import START
from material import Take, takes_of
from performances import Stage
from probe import Array
from search import Schedule, fields_of, numbers_of, search

SCHEDULE = Schedule(rounds=400, takes_a_round=60, stride=0.03, pull_to_start=0.25)


def main(folder: Path) -> None:
    probe = probing.load()
    if ctypes.c_int.in_dll(probe, "PROBE_HYPOTHESIS_NUMBERS").value != len(numbers_of(START)):
        sys.exit("hypothesis_start.py does not list the fields of a hypothesis_model")

    def misfit_of(take: Take, numbers: Array) -> float:
        return misfit(take, errors_s(probe, take, track(probe, take, numbers)))

    takes = takes_of(Stage(folder, fitted=True))
    *_, best = search(START, lambda n, numbers: misfit_of(takes[n], numbers), len(takes), SCHEDULE)
    declaration = "hypothesis_model HYPOTHESIS_MODEL"
    write_table("rivals/hypothesis.h", declaration, fields_of(START, best), Path(__file__).name)
    others = takes_of(Stage(folder, fitted=False), rounds=3)
    before, after = (
        np.mean([misfit_of(t, at) for t in others]) for at in (numbers_of(START), best)
    )
    print(f"other players: misfit {before:.3f} at the start, {after:.3f} now")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
