"""`beatsync replay` as a user runs it: on a two-minute take, and on hours of input."""

import sys
from pathlib import Path
from typing import NamedTuple

import soundfile

from .markdown import section
from .playing import RATE_HZ, ROCK, audio_of
from .toolchain import output_of, require

TAKE_S = 120
TAKE_ROUNDS = 3
LONG_RATE_HZ = 22_050  # the lowest that the core takes
LOOP_S = 4 * ROCK.duration_s
GATE = 0.02  # silence between the strokes keeps ten hours of FLAC small


class Cost(NamedTuple):
    wall_s: float
    processor_s: float
    peak_mb: float


def report(options, scratch):
    require("time", "time")
    take = scratch / "take.wav"
    soundfile.write(take, audio_of(ROCK, TAKE_S), RATE_HZ, "PCM_16")
    best = min(_replay(take, TAKE_S) for _ in range(TAKE_ROUNDS))
    rows = [_row(f"{TAKE_S // 60} minutes, 48 kHz stereo WAV", best, TAKE_S)]
    costs = []
    for hours in (options.hours / 10, options.hours):
        path = scratch / "long.flac"
        _write_long_song(path, hours * 3600)
        costs.append(_replay(path, hours * 3600))
        rows.append(_row(f"{hours:g} h, 22.05 kHz mono FLAC", costs[-1], hours * 3600))
    short, long = costs
    time_ratio = long.processor_s / short.processor_s / 10
    header = ["Input", "Wall time, s", "Processor ms a second", "Peak memory, MB"]
    note = (
        "The whole command with `--wire` and `--hits`, start-up included, on one unbroken song of "
        f"synthetic drums. Ten times the input takes {time_ratio:.2f} "
        f"times the time per second and {long.peak_mb / short.peak_mb:.2f} times the memory."
    )
    return section("Replay", header, rows, note)


def _row(name, cost, duration_s):
    per_second_ms = cost.processor_s / duration_s * 1e3
    return [name, f"{cost.wall_s:.2f}", f"{per_second_ms:.2f}", f"{cost.peak_mb:.1f}"]


def _write_long_song(path, duration_s):
    audio = audio_of(ROCK, 2 * LOOP_S, rate_hz=LONG_RATE_HZ).mean(axis=1)
    audio[abs(audio) < GATE] = 0
    opening, loop = (audio * 2**15).astype("int16").reshape(2, -1)
    with soundfile.SoundFile(path, "w", LONG_RATE_HZ, 1, "PCM_16", compression_level=0) as file:
        file.write(opening)
        for _ in range(round(duration_s / LOOP_S) - 1):
            file.write(loop)


def _replay(path, duration_s):
    """GNU time measures it, as a child of Python would report Python's own peak memory."""
    wire, hits, usage = (path.with_name(name) for name in ("wire.csv", "hits.csv", "usage"))
    beatsync = Path(sys.executable).with_name("beatsync")
    command = [beatsync, "replay", path, "--wire", wire, "--hits", hits]
    output_of("time", "--format", "%e %U %S %M", "--output", usage, *command)
    with wire.open() as rows:
        stop_s = next((float(row.split(",")[0]) for row in rows if row.endswith(",FC\n")), 0)
    if stop_s < duration_s - LOOP_S:
        raise RuntimeError(f"the song stopped at {stop_s} s of {duration_s} s")
    wall_s, user_s, system_s, peak_kb = map(float, usage.read_text().split())
    return Cost(wall_s, user_s + system_s, peak_kb / 1e3)
