"""The engine of `demo --live`: `beatsync run`, with the simulated drummer for its input."""

import argparse
import sys
from contextlib import closing

from beatsync_pi._cli import run
from beatsync_pi._engine.errors import UserError

from .source import SimulatedDrums


def main() -> None:
    parser = argparse.ArgumentParser()
    run.add_arguments(parser)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--parent", type=int, required=True)
    args = parser.parse_args()
    try:
        with closing(SimulatedDrums(args.seed, args.parent)) as drums:
            run.run(args, drums)
    except UserError as error:
        sys.exit(f"beatsync: {error}")


if __name__ == "__main__":
    main()
