"""Fits the tracker and the follower for charted and learnt songs: fit_known_song.py STAGE_FOLDER

It starts from the numbers for other songs. About one night in four has a surprise that neither the
chart nor the rehearsals foretell, so that the box still follows a band that changes its mind.
"""

import ctypes
import re
import sys
from pathlib import Path

import numpy as np
import probe as probing
import variations as vary
from c_table import write_table
from following import misfit
from material import Take, counted_in
from performances import Performance, Stage
from probe import CORE, OBSERVATION, Array, address
from search import Fields, Schedule, fields_of, numbers_of, search
from slot_labels import on_grid

from beatsync_pi._engine.core import Chart, Drum, Meter, Song, Stroke
from beatsync_pi._engine.core._native import ffi
from beatsync_pi._engine.core.structs import CSong
from beatsync_pi._studio.learning.habits import Rehearsal, learn_habits
from beatsync_pi._studio.report.observations import GHOST, QuantisedNote, observations_of

SCHEDULE = Schedule(rounds=300, takes_a_round=50, stride=0.03, pull_to_start=0.25)
CALMING = Schedule(rounds=60, takes_a_round=30, stride=0.05, pull_to_start=0.1)
CALMING_PER_LOG_WOBBLE = 0.25
SEEDS = range(100_000, 101_200)  # not the songs that the figures are taken on
SURPRISES = (vary.ramping, vary.swelling, vary.lurching, vary.stepping, vary.slowing_to_the_end)
SURPRISED_SHARE = 0.5  # of the songs in which nothing special is written
REHEARSALS = (0, 0, 0, 1, 2, 2, 2, 2)
PER_LOG_ERROR, CLOSE_ENOUGH_S, FAR_S = 0.3, 0.004, 0.05
PER_LOG_WORST, SAFE_BEATS = 0.5, 0.05  # few songs are lost, but every one has a worst beat
NEVER_S = 1e9

_VOICES = {Drum.KICK: 0, Drum.SNARE: 1, GHOST: 2}  # as grid.h numbers them


def shipped(table: str, prefix: str) -> Fields:
    text = (CORE / table).read_text(encoding="utf-8")
    fields = re.findall(r"^    \.(\S+) = (\{.*?\}|[^,]*),", text, re.DOTALL | re.MULTILINE)
    numbers = {
        name: [float(each) for each in re.findall(r"(-?[\d.]+)f", it)] for name, it in fields
    }
    return {f"{prefix}{name}": each if len(each) > 1 else each[0] for name, each in numbers.items()}


def write(fields: Fields, numbers: Array) -> None:
    declaration = "known_song_model KNOWN_SONG_MODEL"
    write_table("form/known_song.h", declaration, fields_of(fields, numbers), Path(__file__).name)


def rehearsal(played: Performance, chart: Chart) -> Rehearsal:
    """On its true beats, so the slots are model-labelled."""
    heard = observations_of([Stroke(at, Drum(drum), level) for at, drum, level in played.strokes])
    rows = np.array([(each.seconds, _VOICES[each.voice], 0, 0, 0) for each in heard], OBSERVATION)
    kept, slots = on_grid(rows, played.beats_s)
    voices = list(_VOICES)
    notes = [
        QuantisedNote(0, voices[v], slot) for v, slot in zip(kept["voice"], slots, strict=True)
    ]
    periods_s: list[float | None] = [*np.diff(played.beats_s), None]
    for tick in chart.after_holds:
        periods_s[tick // Meter().ticks_per_beat - 1] = None
    return Rehearsal("", notes, periods_s, [True] * len(periods_s))


def nights_of(stage: Stage, seeds: range) -> list[tuple[Take, CSong]]:
    rng, nights = np.random.default_rng(0), []
    for bpm, chart, (tonight, *others) in stage.known_songs(seeds):
        is_plain = len(chart.tempos) == len(set(chart.bars)) == 1 and not chart.after_holds
        if is_plain and rng.random() < SURPRISED_SHARE:
            tonight = SURPRISES[rng.integers(len(SURPRISES))](tonight, rng)
        takes = [rehearsal(each, chart) for each in others[: rng.choice(REHEARSALS)]]
        learnt = learn_habits(Meter(), chart, takes) if takes else None
        song = Song(expected_bpm=bpm, chart=chart, learnt=learnt)
        nights.append((counted_in("gig", tonight, rng), CSong(song)))
    return nights


def errors_s(probe: ctypes.CDLL, take: Take, song: CSong, numbers: Array) -> Array:
    played = take.played
    clock_s = np.full_like(played.beats_s, NEVER_S)
    probe.probe_song(
        address(numbers),
        ctypes.c_void_p(int(ffi.cast("uintptr_t", song.pointer))),
        address(played.strokes),
        len(played.strokes),
        ctypes.c_double(take.downbeat_s),
        ctypes.c_double(take.counted_period_s),
        address(clock_s),
        len(clock_s),
    )
    return np.array(np.minimum(clock_s - played.beats_s, 60))


def misfit_of(probe: ctypes.CDLL, take: Take, song: CSong, numbers: Array) -> float:
    played, error_s = take.played, errors_s(probe, take, song, numbers)
    usual_s = np.minimum(np.abs(error_s[played.judged]), FAR_S) + CLOSE_ENOUGH_S
    worst = (
        min(np.abs(error_s / np.gradient(played.beats_s))[played.judged].max(), 0.5) + SAFE_BEATS
    )
    closeness = PER_LOG_ERROR * np.log(usual_s).mean() + PER_LOG_WORST * np.log(worst)
    return misfit(take, error_s) + float(closeness)


def calmed(probe: ctypes.CDLL, nights: list[tuple[Take, CSong]], fitted: Fields) -> Array:
    """The follower alone is fitted again, with more weight on wobble."""
    follower = {name: each for name, each in fitted.items() if name.startswith("follower.")}
    tracker = numbers_of(fitted)[: -len(follower)]

    def misfit_at(index: int, numbers: Array) -> float:
        take, song = nights[index]
        error_s = errors_s(probe, take, song, np.r_[tracker, numbers])
        usual_s = np.minimum(np.abs(error_s[take.played.judged]), FAR_S) + CLOSE_ENOUGH_S
        closeness = PER_LOG_ERROR * float(np.log(usual_s).mean())
        return misfit(take, error_s, CALMING_PER_LOG_WOBBLE) + closeness

    *_, best = search(follower, misfit_at, len(nights), CALMING)
    return np.array(np.r_[tracker, best])


def main(folder: Path) -> None:
    probe = probing.load("song_probe.c")
    start = {
        **shipped("rivals/hypothesis_table.c", "hypothesis."),
        **shipped("follower_table.c", "follower."),
    }
    if ctypes.c_int.in_dll(probe, "PROBE_KNOWN_SONG_NUMBERS").value != len(numbers_of(start)):
        sys.exit("the two tables do not list the fields of a known_song_model")
    nights = nights_of(Stage(folder, fitted=True), SEEDS)
    *_, best = search(start, lambda n, at: misfit_of(probe, *nights[n], at), len(nights), SCHEDULE)
    write(start, best)
    write(start, best := calmed(probe, nights, shipped("form/known_song_table.c", "")))
    others = nights_of(Stage(folder, fitted=False), SEEDS[:400])
    before, after = (
        np.mean([misfit_of(probe, *night, at) for night in others])
        for at in (numbers_of(start), best)
    )
    print(f"other players: misfit {before:.3f} at the start, {after:.3f} now")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
