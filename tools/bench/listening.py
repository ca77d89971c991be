"""Starting with no count-in, on the stage's recordings of real bands.

There are only seven songs, nearly all at one tempo. So each is also heard at other speeds, and from
later bars.
"""

import json
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product

import numpy as np
import soundfile

from beatsync_pi._engine.core import (
    Command,
    Core,
    Meter,
    Song,
    StartMode,
    Tick,
    Tracker,
    period_frames,
)

from .markdown import section
from .stage import open_stage

SETS = ("drums", "mix", "guitar", "bass")
AS_THE_STAGE = ((None, 0),)
VARIED = tuple(product((0.8, 1, 1.25), (0, 1, 2)))  # speeds and first bars

_STAGE_SPEEDS = (0.82, 1.22)
_OPENS_EARLY_S = 0.06
_FEWEST_BEATS = 24


def report(options, _scratch):
    open_stage(options.stage)
    trackers = [Tracker.RIVALS] if options.no_peers else [Tracker.RIVALS, Tracker.DAVIES]
    jobs = list(product(trackers, (AS_THE_STAGE, VARIED), SETS))
    with ProcessPoolExecutor(options.jobs) as pool:
        rows = list(pool.map(partial(_row, options.stage), jobs))
    header = ["Tracker", "Set", "Takes", "Within 30 ms", "On one", "Right tempo", "Entry, s"]
    note = (
        "The rows of seven takes are the stage's `bands SET --start listen`. The others play the "
        "same songs at 0.8, 1 and 1.25 times their speed, from each of their first three bars."
    )
    return section("Listening to real bands", header, rows, note)


def _row(folder, job):
    tracker, ways, name = job
    stage = open_stage(folder)
    paths = sorted((folder / "data/bands" / name).glob("*.json"))
    scores = [each for path in paths for each in scores_of(stage, path, ways, tracker)]
    total = stage.score.summary(scores)
    shares = (f"{total[key]:.2f}" for key in ("within_30ms", "on_one", "right_tempo"))
    return [tracker.value, name, str(len(scores)), *shares, f"{total['entry_s']:.1f}"]


def scores_of(stage, path, ways, tracker):
    known = json.loads(path.read_text())
    recorded, recorded_hz = soundfile.read(path.with_suffix(".flac"), dtype="float32")
    song = Song(Meter.parse(known["meter"]), start=StartMode.LISTEN, tracker=tracker)
    for speed, first_bar in ways:
        beats_s = np.array(known["beats"][first_bar * known["beats_per_bar"] :])
        if len(beats_s) < _FEWEST_BEATS:
            continue
        audio = recorded.copy()
        audio[: round((beats_s[0] - _OPENS_EARLY_S) * recorded_hz)] = 0
        stage_speed = np.random.default_rng(len(audio)).uniform(*_STAGE_SPEEDS)
        rate_hz = round(recorded_hz * (speed or stage_speed))
        beats_s *= recorded_hz / rate_hz
        judged = np.ones(len(beats_s), bool)
        take = stage.takes.Take(path.stem, known["beats_per_bar"], None, beats_s, judged, 0)
        clock_s = clock_beats_s(song, audio, rate_hz)
        scores = stage.score.beat_scores(take, clock_s, counted=False)
        entry_s = clock_s[0] - beats_s[0] if len(clock_s) else np.ptp(beats_s)
        yield scores | stage.score.entry_scores(take, clock_s) | {"entry_s": entry_s}


def clock_beats_s(song, audio, rate_hz):
    core = Core(song, rate_hz, 1)
    core.queue_command(Command.ARM, 0)
    periods = core.process_periods(audio, period_frames(rate_hz))
    ticks = [event for _, events in periods for event in events if isinstance(event, Tick)]
    return np.array([tick.seconds for tick in ticks if tick.number >= 0])[
        :: song.meter.ticks_per_beat
    ]
