"""Measures how well and how fast the beat is followed, and prints Markdown tables."""

import argparse
import os
import sys
import tempfile
import time
from pathlib import Path

from . import (
    arm,
    bands,
    core_speed,
    following,
    form,
    gigs,
    hindsight,
    listening,
    moves,
    rehearsals,
    replay_speed,
)
from .stage import DEFAULT_FOLDER
from .toolchain import UnavailableError

PARTS = {
    "stage": following,
    "listening": listening,
    "gigs": gigs,
    "bands": bands,
    "moves": moves,
    "form": form,
    "rehearsals": rehearsals,
    "speed": core_speed,
    "arm": arm,
    "replay": replay_speed,
    "report": hindsight,
}


def positive(kind):
    def positive_number(text):
        if not 0 < (number := kind(text)) < float("inf"):
            raise ValueError(text)
        return number

    return positive_number


def parse_options():
    parser = argparse.ArgumentParser(
        "make bench BENCH='...'",
        description=__doc__,
        formatter_class=argparse.ArgumentDefaultsHelpFormatter,
    )
    add, count, runs = parser.add_argument, positive(int), list(following.RUNS)
    add("--parts", nargs="+", choices=PARTS, default=list(PARTS), help="what to measure")
    add("--jobs", type=count, default=os.cpu_count(), help="processes at a time")
    add("--stage", type=Path, default=DEFAULT_FOLDER, help="the stage's folder")
    add("--runs", nargs="+", choices=runs, default=runs, help="stage: which inputs")
    add("--seeds", type=count, default=5, help="stage, report: how many seeds, from 0")
    add("--every", type=count, default=1, help="stage, report, gigs, moves: take every n-th")
    add("--gig-seed", type=int, default=0, help="gigs, moves: which sixty songs")
    add("--no-peers", action="store_true", help="stage, listening: measure only our own tracker")
    add("--dense-beats", type=count, default=24, help="arm: beats of the song that are counted")
    add("--hours", type=positive(float), default=10, help="replay: the longer input")
    return parser.parse_args()


def main():
    options = parse_options()
    ran = False
    for name in options.parts:
        start_s = time.monotonic()
        print(f"{name}: measuring", file=sys.stderr)
        try:
            with tempfile.TemporaryDirectory() as scratch:
                print(PARTS[name].report(options, Path(scratch)), flush=True)
        except UnavailableError as error:
            print(f"{name}: not measured, because {error}", file=sys.stderr)
        else:
            ran = True
            print(f"{name}: took {time.monotonic() - start_s:.0f} s", file=sys.stderr)
    return 0 if ran else 1


if __name__ == "__main__":
    sys.exit(main())
