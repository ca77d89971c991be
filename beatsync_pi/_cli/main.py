"""The `beatsync` command: picks the subcommand, and turns every failure into one line."""

import argparse
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module
from typing import NoReturn

from beatsync_pi._engine.errors import UserError

from .console import printable

# Each name is a module here with `add_arguments(parser)` and `run(args)`. Only the chosen one is
# imported, so that no subcommand waits for another's libraries.
SUBCOMMANDS = {
    "demo": "hear and see the engine follow a simulated drummer",
    "replay": "run the engine on a recording of drums",
    "evaluate": "score the engine against your own beat annotations",
    "report": "show how a take went, and export its tempo map and drum part",
    "learn": "learn a song from takes of it, so that the box knows what to expect",
    "run": "be the pedal: follow the drums and send MIDI, live",
    "page": "serve the running box's set-up page",
    "devices": "list the sound cards and MIDI ports",
    "ctl": "show the running box's status, or do what a footswitch does",
    "check": "check the settings and the set list",
    "doctor": "check the hardware, and say how to mend it",
}

_NOT_ON_THE_BOX = ("matplotlib", "mir_eval", "soundfile")  # see deploy/requirements.txt
_FAILED, _MISUSED = 1, 2
_KILLED_BY_SIGNAL = 128


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(_MISUSED, printable(f"{self.prog}: {message} (see {self.prog} --help)") + "\n")


def main(argv: Sequence[str] | None = None) -> int:
    # Nothing here multiplies large matrices, and numpy loads faster without a pool of threads.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        _run(sys.argv[1:] if argv is None else argv)
    except BrokenPipeError:
        _abandon_stdout()
        return _KILLED_BY_SIGNAL + signal.SIGPIPE
    except KeyboardInterrupt:
        _complain("interrupted")
        return _KILLED_BY_SIGNAL + signal.SIGINT
    except UserError as error:
        _complain(str(error))
        return _FAILED
    except ModuleNotFoundError as error:
        if error.name not in _NOT_ON_THE_BOX:
            raise
        _complain(f"this needs {error.name}, which is not installed; a box leaves it out")
        return _FAILED
    except OSError as error:
        _complain(str(error))
        _abandon_stdout()
        return _FAILED
    return 0


def _run(argv: Sequence[str]) -> None:
    parser = _parser(chosen=argv[0] if argv else None)
    try:
        args = parser.parse_args(argv)
        if args.version:
            from importlib.metadata import version

            print("beatsync", version("beatsync-pi"))
        elif "run" in args:
            args.run(args)
        else:
            parser.print_help()
    finally:
        print(end="", flush=True)  # so that a closed pipe shows here, and not at exit


def _parser(chosen: str | None) -> argparse.ArgumentParser:
    # No abbreviations: they would stop working whenever a flag is added.
    parser = _Parser(
        prog="beatsync",
        description="Keeps a DAW on a live drummer's beat and bar.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for name, purpose in SUBCOMMANDS.items():
        subparser = subparsers.add_parser(name, help=purpose, allow_abbrev=False)
        if name == chosen:
            module = import_module(f".{name}", __package__)
            subparser.description = module.__doc__
            subparser.set_defaults(run=module.run)
            module.add_arguments(subparser)
    return parser


def _complain(message: str) -> None:
    print(f"beatsync: {printable(message)}", file=sys.stderr)


def _abandon_stdout() -> None:
    """Otherwise Python tries once more at exit to write what is left, and complains."""
    sys.stdout = None
