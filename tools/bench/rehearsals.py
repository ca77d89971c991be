"""Whether takes are laid on the right bars of a song, and the wrong songs left out."""

import tempfile
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from functools import partial
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np

from beatsync_pi._engine.core import Song
from beatsync_pi._studio.learning.agreement import Comparisons, usual_bpm
from beatsync_pi._studio.learning.rehearsals import rehearsals_of
from beatsync_pi._studio.learning.runs import Run, runs_in
from beatsync_pi._studio.replay.opening import open_recording
from beatsync_pi._studio.report.choosing import SongLogs
from beatsync_pi._studio.report.observations import PLACES

from .markdown import section
from .whole_songs import WholeSongs, is_by_held_out_drummer, openings

NEAR_TEMPO_RATIO = 1.1


def reviewed(folder, song):
    """Its two rehearsals through contact pickups, and whether hindsight counted both well."""
    whole, runs, is_right = WholeSongs(folder), [], True
    for night in (1, 2):
        with tempfile.TemporaryDirectory() as scratch:
            take = whole.night(song, night)
            recording = open_recording(whole.stage.write(take, "contact", Path(scratch)))
            known = Song(expected_bpm=song.bpm)
            logs = SongLogs(recording, known, lambda _: None)
            run, *_ = runs_in(logs, may_listen=True, source=night)
        if not isinstance(run, Run):
            return None, False
        seconds, _, slots = np.transpose(run.notes)
        beats = np.interp(seconds, take.beats, np.arange(len(take.beats)))
        is_right &= np.mean(abs(beats - slots / PLACES) < 0.25) > 0.98
        runs.append(run)
    return runs, is_right


def edits(song, beats):
    """For each way of playing the song: the beats of a whole take that it plays, in order."""
    rng, whole = np.random.default_rng(song.seed), list(range(beats))
    lines = [4 * bar for bar in [*openings(song), len(song.bars) - 1]]
    start, stop = lines[(chosen := rng.integers(1, len(lines) - 2)) : chosen + 2]
    half = beats // 2 + rng.integers(8)
    phrases = (rng.permutation(range(a, b, 8)) for a, b in pairwise(lines))
    return {
        "as it was": whole,
        "starts late, with no count": whole[4 * rng.integers(2, beats // 10) :],
        "stops early": whole[: rng.integers(beats // 3, beats - 30)],
        "repeats a section": whole[:stop] + whole[start:],
        "cuts a section": whole[:start] + whole[stop:],
        "slips by a beat or two": whole[:half] + whole[half + rng.choice([-2, -1, 1, 2]) :],
        "has its fills elsewhere": [
            *(first + beat for each in phrases for first in each.tolist() for beat in range(8)),
            *whole[lines[-1] :],
        ],
    }


def edited(run, beats, counted):
    by_beat = {beat: [] for beat in beats}
    for note in run.notes:
        by_beat.get(note.slot // PLACES, []).append(note)
    notes = [
        note._replace(slot=note.slot + PLACES * (index - beat))
        for index, beat in enumerate(beats)
        for note in by_beat[beat]
    ]
    periods_s = [run.periods_s[beat] for beat in beats]
    return replace(run, notes=notes, periods_s=periods_s, counted=counted)


def placings(song, runs):
    """For each edit: whether it was used, and the shares of its notes taught rightly and not."""
    first, second = runs
    results = {}
    for name, beats in edits(song, second.beats).items():
        run = edited(second, beats, "no count" not in name)
        true = set((run if "fills" in name else second).notes)
        rehearsed = rehearsals_of([first, run])
        taught = set(rehearsed.rehearsals[-1].notes) if len(rehearsed.used) == 2 else set()
        played = len({(note.seconds, note.voice) for note in run.notes})
        results[name] = bool(taught), len(taught & true) / played, len(taught - true) / played
    return results


def is_let_in(pair):
    return Comparisons().disagreement(*pair) is None


def tables(songs, reviews, mapper=map):
    heard = [(song, runs) for song, (runs, _) in zip(songs, reviews, strict=True) if runs]
    right = [(song, runs) for song, (runs, ok) in zip(songs, reviews, strict=True) if ok]
    held_out = np.array([is_by_held_out_drummer(song) for song, _ in right])
    results, rows = list(mapper(placings, *zip(*right, strict=True))), []
    for name in results[0]:
        figures = np.array([each[name] for each in results])
        means = zip(figures.mean(axis=0), figures[held_out].mean(axis=0), strict=True)
        rows.append([name, *(f"{each:.1%} ({other:.1%})" for each, other in means)])
    yield section(
        "Takes on the right bars",
        ["The second take", "Used", "Notes taught in their places", "Notes taught elsewhere"],
        rows,
        f"{len(right)} songs of `gigs --plain` through contact pickups, whose beats hindsight"
        f" counted rightly. In brackets: the {held_out.sum()} by held-out drummers.",
    )
    others = [(one[0], other[1]) for (_, one), (_, other) in combinations(heard, 2)]
    near = [
        (one, other)
        for one, other in others
        if 1 / NEAR_TEMPO_RATIO < usual_bpm(one) / usual_bpm(other) < NEAR_TEMPO_RATIO
    ]
    rows = [
        [name, str(len(pairs)), str(sum(mapper(is_let_in, pairs)))]
        for name, pairs in (
            ("the same song", [runs for _, runs in heard]),
            ("another song, within 10% of its tempo", near),
        )
    ]
    note = "Songs by one drummer often share their grooves, and sometimes their whole form."
    yield section("Takes that agree", ["The second take", "Pairs", "Let in"], rows, note)


def report(options, _scratch):
    songs = WholeSongs(options.stage).plain([0])
    with ProcessPoolExecutor(options.jobs) as pool:
        reviews = list(pool.map(partial(reviewed, options.stage), songs))
        return "\n".join(tables(songs, reviews, pool.map))
