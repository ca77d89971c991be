"""The core against aubio's tempo tracker: C against C, on the same audio in one process."""

from .markdown import against_goal, section
from .playing import DENSE, ROCK, audio_of
from .toolchain import C_FOLDER, build, core_sources, output_of, require_aubio

AUDIO_S = 60
GOAL_RATIO = 3


def report(options, scratch):
    require_aubio()
    sources = [C_FOLDER / "race.c", C_FOLDER / "aubio_beats.c", *core_sources()]
    race = build(scratch / "race", sources, "-laubio")
    rows = []
    for name, groove in (("rock beat", ROCK), ("dense", DENSE)):
        audio_of(groove, AUDIO_S).tofile(scratch / "race.raw")
        core_s, *aubio_s = map(float, output_of(race, scratch / "race.raw").split())
        ratios = [seconds / core_s for seconds in aubio_s]
        cells = [against_goal(f"{ratio:.1f}", ratio >= GOAL_RATIO) for ratio in ratios]
        rows.append([name, f"{core_s / AUDIO_S * 1e3:.2f}", *cells])
    header = ["Playing", "Core, ms a second", "Times as fast as aubio, hop 512", "Hop 128"]
    note = (
        f"Processor time over {AUDIO_S} s of synthetic drums at 48 kHz, the best of five rounds. "
        "The core takes two channels in periods of 128 frames. aubio takes their mix, with its "
        f"default window of 1024 frames; its default hop is 512. The goal is {GOAL_RATIO} times."
    )
    return section("Speed of the core", header, rows, note)
