"""The stage's whole songs through the command: as strangers, with their charts, and learnt.

It gives the figures of the stage's own `gigs`, but renders each night once for all its runs.
"""

import importlib
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from .markdown import against_goal, section
from .toolchain import COMMAND
from .whole_songs import WholeSongs, is_by_held_out_drummer

RIG = "contact"
PLAIN, PLAIN_LEARNT = "`--plain`", "`--plain --rehearsals 2`"
WRONG = "`--plain`, learnt from the wrong song"
CHART, CHART_LEARNT = "`--chart`", "`--chart --rehearsals 2`"
GOALS = {
    PLAIN: {"held": 0.95, "within_30ms": 0.94, "wobble": 0.0135},
    PLAIN_LEARNT: {"held": 0.98},
    WRONG: {},
    CHART: {"held": 0.90, "within_30ms": 0.92},
    CHART_LEARNT: {"held": 0.97, "median_ms": 8, "within_30ms": 0.95, "wobble": 0.014},
}
WRONG_SONG_MAY_COST = 0.03
FORMATS = {"held": ".3f", "median_ms": ".1f", "within_30ms": ".3f", "wobble": ".4f"}


def _write(words, flag, output):
    return importlib.import_module("product").write(COMMAND, words, flag, output)


def learn(whole, song, rig, known, output):
    with tempfile.TemporaryDirectory() as scratch:
        takes = []
        for night in (1, 2):
            (folder := Path(scratch, str(night))).mkdir()
            takes.append(whole.stage.write(whole.night(song, night), rig, folder))
        return _write(["learn", *takes, "--bpm", song.bpm, *known], "--out", output)


def _prepare(stage_folder, scratch, song, is_plain):
    """Returns the flags that give the song's chart, and the file that was learnt."""
    whole, name = WholeSongs(stage_folder), scratch / f"{song.seed}-{is_plain}"
    known = [] if is_plain else ["--chart", whole.write_chart(song, name.with_suffix(".mid"))]
    return known, learn(whole, song, RIG, known, name)


def _play(stage_folder, song, runs):
    whole, scores = WholeSongs(stage_folder), {}
    take, score = whole.night(song, 0), whole.stage.score
    with tempfile.TemporaryDirectory() as scratch:
        gig = whole.stage.write(take, RIG, Path(scratch))
        for run, flags in runs.items():
            wire = _write(
                ["replay", gig, "--bpm", song.bpm, *flags], "--wire", gig.with_name("wire")
            )
            scores[run] = score.beat_scores(take, score.song_beats(score.read_wire(wire)))
    return scores


def _runs(songs, prepared, is_plain):
    for index, (known, learnt) in enumerate(prepared):
        if not is_plain:
            yield {CHART: known, CHART_LEARNT: [*known, "--learnt", learnt]}
            continue
        source = songs[index].name.partition("-")[2]
        before = range(index - 1, index - len(songs), -1)
        other = next((each for each in before if not songs[each].name.endswith(source)), index - 1)
        yield {
            PLAIN: [],
            PLAIN_LEARNT: ["--learnt", learnt],
            WRONG: ["--learnt", prepared[other][1]],
        }


def _cell(key, value, goal):
    higher_is_better = key in ("held", "within_30ms")
    met = goal is None or (round(value, 6) >= goal if higher_is_better else value <= goal)
    return against_goal(f"{value:{FORMATS[key]}}", met)


def report(options, scratch):
    whole, results, totals, rows = WholeSongs(options.stage), {}, {}, []
    with ProcessPoolExecutor(options.jobs) as pool:
        for is_plain in (True, False):
            songs = (whole.plain if is_plain else whole.hard)([options.gig_seed])[:: options.every]
            prepare = partial(_prepare, options.stage, scratch, is_plain=is_plain)
            runs = _runs(songs, list(pool.map(prepare, songs)), is_plain)
            played = pool.map(partial(_play, options.stage), songs, runs)
            for song, scores in zip(songs, played, strict=True):
                for run, each in scores.items():
                    results.setdefault(run, []).append((song, each))
    for run, goals in GOALS.items():
        total = totals[run] = whole.stage.score.summary([each for _, each in results[run]])
        if run == WRONG:
            goals = {"held": round(totals[PLAIN]["held"] - WRONG_SONG_MAY_COST, 6)}
        others = [each["held"] for song, each in results[run] if is_by_held_out_drummer(song)]
        lost = " ".join(str(song.seed) for song, each in results[run] if not each["held"])
        cells = (_cell(key, total[key], goals.get(key)) for key in FORMATS)
        rows.append([run, *cells, f"{sum(others):.0f} of {len(others)}", lost])
    header = [
        "`gigs`",
        "held",
        "median ms",
        "within 30 ms",
        "wobble",
        "Other drummers held",
        "Lost",
    ]
    return section("Whole songs", header, rows, f"{len(songs)} songs through `{RIG}` pickups.")
