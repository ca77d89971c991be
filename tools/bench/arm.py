"""The core built for aarch64 and run under QEMU: its worst period, and its beats against ours.

QEMU can log every instruction that it runs, but slowly. Logging each block of straight-line code
once, and then only its address each time it runs, gives the same count several times faster. Each
run checks that on a short stretch.
"""

import subprocess
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from .markdown import against_goal, section
from .playing import DENSE, RATE_HZ, ROCK, audio_of
from .toolchain import ARM_COMPILER, C_FOLDER, build, core_sources, output_of, require

QEMU = "qemu-aarch64-static"
CASES = {  # the word for play.c, and whether both inputs carry the same sound
    "count-in": ("count-in", False),
    "listen": ("listen", False),
    "listen, one input": ("listen", True),
    "count-in, the longest learnt song": ("learnt", False),
    "count-in, `davies`": ("davies", False),
}
GOAL_INSTRUCTIONS = 800_000
GOAL_DIFFERENCE_MS = 1
COMPARED_S = 60
CROSS_CHECKED_S = 0.6  # the first tap is in it


def report(options, scratch):
    require(ARM_COMPILER, "gcc-aarch64-linux-gnu libc6-dev-arm64-cross")
    require(QEMU, "qemu-user-static")
    sources = [C_FOLDER / "play.c", *core_sources()]
    native = build(scratch / "play", sources)
    arm = build(scratch / "play-arm", sources, "-static", compiler=ARM_COMPILER)
    _check_against_single_steps(arm, scratch)
    with ProcessPoolExecutor(options.jobs) as pool:
        rows = list(pool.map(partial(_row, native, arm, scratch, options.dense_beats), CASES))
    header = ["Start", "Worst period, instructions", "Mean", "Beats differ by at most, ms"]
    note = (
        "Every aarch64 instruction inside `bs_process`, the maths library included, for each "
        f"period of 128 frames, from arming to {options.dense_beats} beats into dense playing "
        f"(sixteenths on both drums and rolls, {DENSE.bpm} BPM), counted under QEMU. The goal is "
        f"at most {GOAL_INSTRUCTIONS:,}. Beats are compared with this machine's build over "
        f"{COMPARED_S} s each of dense playing and a rock beat. "
        f"The goal is {GOAL_DIFFERENCE_MS} ms."
    )
    return section("The ARM build", header, rows, note)


def _row(native, arm, scratch, dense_beats, case):
    start, is_mixed = CASES[case]
    path = scratch / f"{start}-{is_mixed}.raw"
    difference_ms = 0.0
    for groove in (ROCK, DENSE):
        audio = audio_of(groove, COMPARED_S, count_in=start != "listen")
        if is_mixed:
            audio[:] = audio.mean(axis=1, keepdims=True)
        audio.tofile(path)
        ours, theirs = _beats_s(native, path, start), _beats_s(QEMU, arm, path, start)
        if len(ours) <= dense_beats:
            return [case, against_goal(f"no song at {groove.bpm} BPM", met=False), "n/a", "n/a"]
        apart_s = np.abs(ours - theirs).max() if len(ours) == len(theirs) else np.inf
        difference_ms = max(difference_ms, apart_s * 1e3)
    audio[: round(ours[dense_beats] * RATE_HZ)].tofile(path)
    counts = _instructions_per_period(arm, path, start)
    return [
        case,
        against_goal(f"{max(counts):,}", max(counts) <= GOAL_INSTRUCTIONS),
        f"{np.mean(counts):,.0f}",
        against_goal(f"{difference_ms:.6f}", difference_ms <= GOAL_DIFFERENCE_MS),
    ]


def _beats_s(*command):
    return np.array(output_of(*command).split(), float)


def _check_against_single_steps(arm, scratch):
    path = scratch / "short.raw"
    audio_of(DENSE, CROSS_CHECKED_S).tofile(path)
    by_block = _instructions_per_period(arm, path, "count-in")
    if not by_block or by_block != _instructions_per_period(arm, path, "count-in", singly=True):
        raise RuntimeError("counting by blocks disagrees with counting single instructions")


def _instructions_per_period(arm, path, start, singly=False):
    logging = ["-singlestep", "-d", "exec,nochain"] if singly else ["-d", "in_asm,exec,nochain"]
    command = [QEMU, *logging, arm, path, start]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE) as qemu:
        counts = list(_sum_each_call(_blocks_run(qemu.stderr)))
    if qemu.returncode:
        raise subprocess.CalledProcessError(qemu.returncode, command)
    return counts


def _blocks_run(log):
    """The function and the length of each block run. A listing comes just before its first run."""
    known, listed = {}, 0
    for line in log:
        if line.startswith(b"Trace"):
            if listed or line not in known:
                known[line], listed = (line.split()[-1], listed or 1), 0
            yield known[line]
        elif line.startswith(b"0x"):
            listed += 1


def _sum_each_call(blocks):
    """Instructions from each entry to bs_process until control is back in main."""
    for function, count in blocks:
        if function == b"bs_process":
            for function, length in blocks:
                if function == b"main":
                    break
                count += length
            yield count
