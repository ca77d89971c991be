"""How soon a learnt song finds a band that goes round a section again, or cuts one."""

from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial

import numpy as np

from beatsync_pi._engine.core import Command, Core, Drum, Song, Stroke
from beatsync_pi._formats.charts.learnt_file import read_learnt

from .gigs import learn
from .markdown import section
from .whole_songs import WholeSongs, openings

RATE_HZ = 48_000
LOOK_AFTER_S = 0.1  # each downbeat


def clock_bars(whole, song, known):
    """The bar that the clock is in, for each one that is played; -1 once it has stopped."""
    take, notes = whole.night(song, 0), whole.stage.takes
    drums = {notes.KICK: Drum.KICK} | dict.fromkeys(notes.SNARE_NOTES, Drum.SNARE)
    strokes = [Stroke(s, drums[note], level / 127) for s, note, level in take.hits if note in drums]
    looks = [(seconds + LOOK_AFTER_S,) for seconds in take.beats[:-4:4]]
    core, frame, bars = Core(known, RATE_HZ, 2), 0, []
    core.queue_command(Command.ARM, 0)
    for happening in sorted([*strokes, *looks]):
        core.advance(int(happening[0] * RATE_HZ) - frame)
        frame = int(happening[0] * RATE_HZ)
        if isinstance(happening, Stroke):
            core.queue_stroke(happening)
        else:
            bars.append(core.status.bar - 1)
    return bars


def outcomes(stage_folder, scratch, song):
    whole, name = WholeSongs(stage_folder), scratch / str(song.seed)
    chart = ["--chart", whole.write_chart(song, name.with_suffix(".mid"))]
    learnt = read_learnt(learn(whole, song, "triggers", chart, name))
    known = Song(expected_bpm=song.bpm, learnt=learnt, follows_form=True)
    start, stop = openings(song)[2 + song.seed % 3 :][:2]
    every, found = list(range(len(song.bars))), {}
    for change, order, parts_at in (
        ("keeps to the form", every, 0),
        ("goes round a section again", every[:stop] + every[start:], stop),
        ("cuts a section", every[:start] + every[stop:], start),
    ):
        bars = clock_bars(whole, replace(song, bars=[song.bars[bar] for bar in order]), known)
        names = [each.section for each in song.bars]
        pairs = list(zip(bars, order, strict=False))[parts_at:]
        in_section = [0 <= bar < len(names) and names[bar] == names[true] for bar, true in pairs]
        on_bar = [bar == true for bar, true in pairs]
        wait_bars = in_section.index(True) if any(in_section) else len(pairs)
        found[change] = wait_bars, np.mean(in_section), np.mean(on_bar), on_bar[-1]
    return found


def report(options, scratch):
    songs = WholeSongs(options.stage).plain([options.gig_seed])[:: options.every]
    with ProcessPoolExecutor(options.jobs) as pool:
        results = list(pool.map(partial(outcomes, options.stage, scratch), songs))
    rows = []
    for change in results[0]:
        wait_bars, *shares = np.array([each[change] for each in results]).T
        rows.append(
            [change, f"{np.median(wait_bars):g}", *(f"{each.mean():.0%}" for each in shares)]
        )
    header = [
        "The band",
        "Bars until found",
        "In a section of that name",
        "On the very bar",
        "Ends on it",
    ]
    note = f"{len(songs)} songs of `gigs --plain` as triggers, with `follow_form` and no press."
    return section("Following the form", header, rows, note)
