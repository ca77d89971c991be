"""A simulated drummer counts in, drifts and plays fills, and the real engine follows."""

import argparse
from pathlib import Path

import numpy as np

from beatsync_pi._engine.core import Song
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.audio.wav_writer import write_wav
from beatsync_pi._formats.outputs import binary_output, blaming, text_output
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.replay.replay import OutputFiles, replay
from beatsync_pi._studio.simulation.drummer import Drummer, Performance
from beatsync_pi._studio.simulation.patterns import FILLS, ROCK
from beatsync_pi._studio.simulation.sounds import pickup_sound

from .console import print_rows

_RATE_HZ = 48_000

# Settles in, rushes into a chorus, drags the verse after it and pushes to the end.
_BPM_AT_BEAT = {0: 112, 24: 113, 64: 122, 84: 121, 116: 109, 132: 110, 160: 117}

_DRUMMER = Drummer(
    groove=ROCK,
    bpm_at=lambda beat: float(np.interp(beat, list(_BPM_AT_BEAT), list(_BPM_AT_BEAT.values()))),
    bars=40,
    fills=FILLS,
    interval_noise_s=0.001,
    timing_noise_s=0.010,
    strength_noise=0.05,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    either = parser.add_mutually_exclusive_group()
    either.add_argument(
        "--live", action="store_true", help="try the pedal itself, on its web page, until Ctrl-C"
    )
    either.add_argument(
        "--folder",
        type=Path,
        default=Path("beatsync-demo"),
        help="where the files go (default: %(default)s)",
    )
    parser.add_argument("--seed", type=_seed, default=0, help="another number, another performance")


def run(args: argparse.Namespace) -> None:
    if args.live:
        from .live_demo.launcher import run_live

        run_live(args.seed)
        return
    print(__doc__, end="\n\n", flush=True)
    from beatsync_pi._studio.replay.plot import plot_following  # slow to load, so not for --help
    from beatsync_pi._studio.replay.scores import score

    with blaming(args.folder):
        args.folder.mkdir(parents=True, exist_ok=True)
    drums, beats, click, plot = (
        args.folder / name for name in ("drums.wav", "beats.txt", "click.wav", "tempo.png")
    )
    performance = _DRUMMER.play(args.seed)
    _record(performance, drums, beats, args.seed)
    song = Song(meter=_DRUMMER.meter)
    result = replay(open_recording(drums), song, "clock", OutputFiles(click=click), want_beats=True)
    if result.problem:
        raise UserError(result.problem)
    with binary_output(plot) as file:
        plot_following(file, performance.beats_s, result.daw_beats_s, performance.fills_s)

    print_rows(result.summary.rows() | score(performance.beats_s, result.daw_beats_s).rows())
    print()
    print_rows(
        {
            "Hear the drums with the DAW's click": str(click),
            "See the tempo and the error": str(plot),
            "Replay or evaluate it yourself": f"{drums}, {beats}",
        }
    )


def _record(performance: Performance, drums: Path, beats: Path, seed: int) -> None:
    frames = round(performance.duration_s * _RATE_HZ)
    with binary_output(drums) as audio, text_output(beats) as text:
        sound = pickup_sound(performance.strokes, _RATE_HZ, frames, seed)
        write_wav(audio, drums, sound, _RATE_HZ, (frames, 2))
        text.writelines(f"{seconds:.6f}\n" for seconds in performance.beats_s)


def _seed(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0")
    return int(text)
