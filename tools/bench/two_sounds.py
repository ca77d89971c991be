"""Naming two sounds on one input, taught and untaught: `python -m bench.two_sounds [STAGE]`.

Each pair of the stage's recorded drums is mixed to one channel. Four hits on each are taught, from
every second velocity layer of the louder half, as a soundcheck asks for hard hits. The layers in
between, from soft to loud, are then played in a random order, each into the ringing of the last.
"""

import sys
from pathlib import Path

import numpy as np
import soundfile

from beatsync_pi._box.panel.checks.teaching import LEARNED, TOO_ALIKE, UNDERSTOOD, Teacher
from beatsync_pi._box.protocol import HeardStroke
from beatsync_pi._box.recent_audio import RecentAudio
from beatsync_pi._engine.core import Core, Drum, Song, Stroke

from .markdown import section
from .stage import DEFAULT_FOLDER

PAIRS = (
    ("mics", "kick", "snare"),
    ("mics", "floortom", "tom"),
    ("mics", "tom", "snare"),
    ("mics", "kick", "floortom"),
    ("contact", "kick", "snare"),
    ("contact-2", "kick", "snare"),
)
RATE_HZ = 48_000
SEEDS, HITS_TAUGHT, STROKES_PLAYED = 10, 4, 100

_LAYER_FRAMES = 28_800
_TEACHING_GAP_S, _PLAYING_GAPS_S = 0.5, (0.125, 0.25, 0.25, 0.5)
_TURN_S = 4
_SOFTEST_SHARE = 0.15  # of the loudest layer; softer ones are ghost notes
_PEAK, _HISS = 0.3, 1e-4
_WITHIN_S = 0.02


def report(stage):
    rows = [_row(stage / "data/kits" / kit, low, high) for kit, low, high in PAIRS]
    header = ["Kit", "Sounds", "Untaught", "After a soundcheck"]
    header += ["Learned", "No need", "Too alike", "Same sound refused"]
    note = (
        f"The share of {SEEDS * STROKES_PLAYED} strokes that were heard and given only their own "
        "name, and what the soundchecks said. The last column offers one drum as both sounds."
    )
    return section("Two sounds on one input", header, rows, note)


def _row(kit, low, high):
    drums = [_layers(kit / f"{name}.flac") for name in (low, high)]
    untaught, taught, lessons, refused = [], [], [], 0
    for seed in range(SEEDS):
        rng = np.random.default_rng(seed)
        hard = [layers[len(layers) // 2 :][::-1][seed % 2 :: 2] for layers in drums]
        others = [layers[::-1][1 - seed % 2 :: 2] for layers in drums]
        lesson, sounds = _soundcheck(hard, rng)
        lessons.append(lesson)
        refused += sum(_soundcheck([layers, layers], rng)[0] == TOO_ALIKE for layers in hard)
        names = rng.integers(2, size=STROKES_PLAYED)
        times_s = 1 + np.cumsum(rng.choice(_PLAYING_GAPS_S, STROKES_PLAYED))
        audio = _mix([rng.choice(others[name]) for name in names], times_s, rng)
        untaught.append(_share_right(_strokes(audio, None), names, times_s))
        taught.append(_share_right(_strokes(audio, sounds), names, times_s))
    shares = (f"{np.mean(each):.0%}" for each in (untaught, taught))
    counts = (str(lessons.count(each)) for each in (LEARNED, UNDERSTOOD, TOO_ALIKE))
    return [kit.name, f"{low}, {high}", *shares, *counts, f"{refused}/{2 * SEEDS}"]


def _layers(path):
    """From soft to loud, with the loudest of every drum at the same peak."""
    layers = soundfile.read(path, dtype="float32")[0].sum(axis=1).reshape(-1, _LAYER_FRAMES)
    peaks = np.abs(layers).max(axis=1)
    return layers[peaks >= _SOFTEST_SHARE * peaks.max()] * (_PEAK / peaks.max())


def _mix(hits, times_s, rng):
    audio = rng.normal(0, _HISS, round((times_s[-1] + 1) * RATE_HZ)).astype(np.float32)
    for hit, time_s in zip(hits, times_s, strict=True):
        audio[round(time_s * RATE_HZ) :][: len(hit)] += hit
    return audio


def _strokes(audio, sounds):
    core = Core(Song(), RATE_HZ, 1)
    core.set_sounds(sounds)
    events = (each for _, events in core.process_periods(audio, 4096) for each in events)
    return [each for each in events if isinstance(each, Stroke)]


def _soundcheck(drums, rng):
    hits = [hit for layers in drums for hit in rng.choice(layers, HITS_TAUGHT)]
    turn_s = _TEACHING_GAP_S * np.arange(HITS_TAUGHT)
    audio = _mix(hits, [*(1 + turn_s), *(1 + _TURN_S + turn_s)], rng)
    recent = RecentAudio(RATE_HZ, 1)
    recent.add(0, memoryview(audio))
    turns, kept = ([], []), [None]
    for stroke in _strokes(audio, None):
        at_s = stroke.seconds
        heard = HeardStroke(*stroke, recent.peaks(at_s, at_s + _WITHIN_S), recent.timbre(at_s))
        turns[at_s > _TURN_S].append(heard)
    return Teacher(False, kept.append).teach(turns), kept[-1]


def _share_right(strokes, names, times_s):
    heard = ([it.drum for it in strokes if abs(it.seconds - at_s) < _WITHIN_S] for at_s in times_s)
    return np.mean([drums == [Drum(name)] for drums, name in zip(heard, names, strict=True)])


if __name__ == "__main__":
    print(report(Path(sys.argv[1]) if sys.argv[1:] else DEFAULT_FOLDER))
