"""Strokes or audio through the bare core, and how its clock stands against the true beats."""

from dataclasses import dataclass, field

import numpy as np

from beatsync_pi._engine.core import Command, Core, Cue, Drum, Song, Stroke, Tick
from beatsync_pi._studio.simulation.drummer import PatternNote

RATE_HZ = 48_000
STRENGTHS = {"X": 0.9, "x": 0.7, "g": 0.3}


def bar(kick="", snare="", cymbal="", beats=4):
    """A bar as drum tablature: X is an accent, x a stroke, g a ghost note and . a rest."""
    lines = {Drum.KICK: kick, Drum.SNARE: snare, Drum.CYMBAL: cymbal}
    return [
        PatternNote(beats * step / len(line), drum, strength=STRENGTHS[mark])
        for drum, line in lines.items()
        for step, mark in enumerate(line)
        if mark != "."
    ]


def perform(bars, bpm_at=lambda beat: 120, beats=4, taps=None, noise_s=0.01, seed=0):
    """The strokes of a count-in and then of `bars`, and the true beats."""
    rng = np.random.default_rng(seed)
    periods_s = [60 / bpm_at(max(beat, 0)) for beat in range(-beats, beats * len(bars))]
    grid_s = 1 + np.cumsum([0, *periods_s])
    count_in = bar(snare="x" * (beats if taps is None else taps), beats=beats)
    strokes = [
        Stroke(
            np.interp(number * beats + note.beat, range(len(grid_s)), grid_s)
            + rng.normal(0, noise_s if number else noise_s / 2),
            note.drum,
            note.strength,
        )
        for number, notes in enumerate([count_in, *bars])
        for note in notes
    ]
    return sorted(strokes), grid_s[beats:-1]


@dataclass
class Run:
    core: Core
    events: list = field(default_factory=list)
    frames: int = 0

    @classmethod
    def armed(cls, song=None, rate_hz=RATE_HZ, channels=2):
        run = cls(Core(song or Song(), rate_hz, channels))
        run.core.queue_command(Command.ARM, 0)
        return run

    def until(self, seconds):
        frames = max(0, round(seconds * RATE_HZ) - self.frames)
        self.events += self.core.advance(frames)
        self.frames += frames
        return self

    def play(self, strokes, commands=(), tail_s=2):
        """`commands` are pairs of a time and a command."""
        for happening in sorted([*strokes, *commands], key=lambda each: each[0]):
            self.until(happening[0])
            if isinstance(happening, Stroke):
                assert self.core.queue_stroke(happening)
            else:
                assert self.core.queue_command(happening[1], happening[0])
        return self.until(self.frames / RATE_HZ + tail_s)

    def hear(self, audio, period_frames=128):
        for start in range(0, len(audio), period_frames):
            self.events += self.core.process(audio[start : start + period_frames])
        return self

    def of_kind(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    @property
    def cue(self):
        return next(iter(self.of_kind(Cue)), None)

    @property
    def beat_ticks(self):
        per_beat = self.core.song.meter.ticks_per_beat
        return [t for t in self.of_kind(Tick) if t.number >= 0 and t.number % per_beat == 0]

    def ahead_beats(self, true_s):
        """How far the clock's count is ahead of the drummer's, at each true beat."""
        ticks = [tick for tick in self.of_kind(Tick) if tick.number >= 0]
        beats = [tick.number / self.core.song.meter.ticks_per_beat for tick in ticks]
        return np.interp(true_s, [tick.seconds for tick in ticks], beats) - np.arange(len(true_s))

    def states(self, from_s, until_s):
        return {tick.state for tick in self.of_kind(Tick) if from_s <= tick.seconds < until_s}


ROCK = bar(kick="X...X.x.", snare="..X...X.")
SYNCOPATED = bar(kick="X..x..x...x.....", snare="....X.......X..g")
REST = []
