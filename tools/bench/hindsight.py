"""How well `beatsync report` does, judged only by reading back the MIDI files that it writes."""

import contextlib
import io
import json
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
from support.takes import write_midi
from support.tempo_maps import read_grid

from beatsync_pi._cli.main import main
from beatsync_pi._engine.core import Meter
from beatsync_pi._studio.notation.part import GENERAL_MIDI_NOTES
from beatsync_pi._studio.simulation import patterns
from beatsync_pi._studio.simulation.drummer import Drummer

from .markdown import against_goal, section
from .stage import TUNING_DRUMMERS, is_held_out, open_stage
from .stage_take import Run

GOAL_MS = 7
GOAL_PLACED = 0.95
TIMING_NOISE_S = 0.015
SONGS_A_SEED = 4

RUNS = {
    "triggers": Run("triggers"),
    "contact": Run("contact"),
    "ekit": Run("ekit"),
    "intricate": Run("triggers", "intricate"),
    "recordings": Run("recordings"),
    "no count-in": Run("triggers", start="listen"),
}
STYLES = {
    "rock": (patterns.ROCK, patterns.FILLS, "4", (80, 160)),
    "shuffle": (patterns.SHUFFLE, patterns.SHUFFLE_FILLS, "4", (80, 140)),
    "6/8": (patterns.SIX_EIGHT, patterns.SIX_EIGHT_FILLS, "6/8", (50, 80)),
}


def report(options, scratch):
    return "\n".join([tempo_map_section(options), part_section(options, scratch)])


def tempo_map_section(options, runs=RUNS):
    """Only `triggers` is played with every seed: the others cost more and would add little."""
    stage, rows = open_stage(options.stage), []
    with ProcessPoolExecutor(options.jobs) as pool:
        for name, run in runs.items():
            jobs = [
                (path, shape, seed)
                for seed in range(options.seeds if name == "triggers" else 1)
                for path, shape in stage.performances(run.rig, run.group, seed, options.every)
            ]
            scores = list(pool.map(partial(_map_scores, options.stage, run), jobs))
            unseen = [it for job, it in zip(jobs, scores, strict=True) if is_held_out(job[0])]
            has_goal = run.group == "backbeat" and run.start == "count-in"
            for drummers, some in (("all", scores), ("held out", unseen)):
                if some:
                    rows.append([f"`{name}`", drummers, *_map_cells(stage, some, has_goal)])
    header = ["Run", "Drummers", "Takes", "held", "median ms", "worst tenth, ms", "within 30 ms"]
    note = (
        f"The stage's scores, beat n against beat n; the goal is a median of {GOAL_MS} ms on "
        "backbeat takes. At most a tenth of takes have a median over the worst tenth's figure. "
        f"Hindsight is tuned on drummers {', '.join(TUNING_DRUMMERS)}."
    )
    return section("The tempo map", header, rows, note)


def _map_scores(stage_folder, run, job):
    stage, (path, shape, seed) = open_stage(stage_folder), job
    with tempfile.TemporaryDirectory() as name:
        if run.rig == "recordings":
            known = json.loads(path.read_text())
            beats, source = np.array(known["beats"]), path.with_suffix(".flac")
            take = stage.takes.Take(path.stem, known["meter"], [], beats, np.isfinite(beats), 0)
        else:
            take = stage.takes.make_take(path, shape, seed)
            if run.start == "listen":
                take = replace(take, hits=take.hits[take.meter :])
            source = stage.write(take, run.rig, Path(name))
        written = Path(name) / "map.mid"
        _report(source, "--meter", take.meter, "--tempo-map", written)
        beats_s = read_grid(written, len(take.beats)).beats_s if written.exists() else []
    return stage.score.beat_scores(take, beats_s)


def _map_cells(stage, scores, has_goal):
    total = stage.score.summary(scores)
    return [
        str(len(scores)),
        f"{total['held']:.3f}",
        against_goal(f"{total['median_ms']:.1f}", not has_goal or total["median_ms"] <= GOAL_MS),
        f"{np.percentile([each['median_ms'] for each in scores], 90, method='higher'):.1f}",
        f"{total['within_30ms']:.3f}",
    ]


def part_section(options, scratch):
    rows, songs = [], SONGS_A_SEED * options.seeds
    for style, (groove, fills, meter, bpms) in STYLES.items():
        shares, played_s, spent_s = [], 0, 0
        for seed, bpm in enumerate(np.linspace(*bpms, songs)):
            drummer = Drummer(
                groove,
                lambda beat, bpm=bpm: bpm * (1 + 0.03 * np.sin(beat / 16)),
                bars=64,
                meter=Meter.parse(meter),
                fills=fills,
                timing_noise_s=TIMING_NOISE_S,
                strength_noise=0.05,
            )
            played = drummer.play(seed)
            source, written = write_midi(scratch / "in.mid", played.strokes), scratch / "part.mid"
            written.unlink(missing_ok=True)
            start_s = time.process_time()
            _report(source, "--meter", meter, "--midi", written, "--html", scratch / "page.html")
            spent_s += time.process_time() - start_s
            played_s += played.duration_s
            shares.append(_share_placed(played, written) if written.exists() else 0)
        mean = against_goal(f"{np.mean(shares):.3f}", np.mean(shares) >= GOAL_PLACED)
        cost = f"{1000 * spent_s / played_s:.1f}"
        rows.append([style, "{} to {}".format(*bpms), mean, f"{min(shares):.3f}", cost])
    header = ["Style", "BPM", "On their true places", "Worst song", "Processor ms a second"]
    note = (
        f"{songs} songs a style of 64 bars by the simulated drummer, with fills and "
        f"{1000 * TIMING_NOISE_S:.0f} ms of timing noise, from MIDI through `--midi` and `--html`. "
        f"The goal is {GOAL_PLACED}."
    )
    return section("The drum part", header, rows, note)


def _share_placed(played, path):
    pairs = zip(played.places, played.strokes, strict=True)
    true = {(place, GENERAL_MIDI_NOTES[stroke.drum]) for place, stroke in pairs if place >= 0}
    return len(true & {(place, key) for place, _, key in read_grid(path, 1).notes}) / len(true)


def _report(*arguments):
    unread = io.StringIO()  # the summary and progress; a failure leaves no file
    with contextlib.redirect_stdout(unread), contextlib.redirect_stderr(unread):
        main(["report", *map(str, arguments)])
