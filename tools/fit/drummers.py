"""The stage's performances, as the observations that the tracker would hear."""

import ctypes
import importlib
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from probe import OBSERVATION, STROKE, Array, address
from split import TUNING_DRUMMERS

from beatsync_pi._engine.core import Drum
from beatsync_pi._formats.midi.drum_notes import DRUM_OF_NOTE, stroke_of_note

SOFTEST_HEARD_VELOCITY = 20  # a pickup loses softer strokes; an electronic kit does not

# Some takes get their kicks a sixteenth late, so that odd patterns are learnt, not explained away.
ODD_TAKE_EVERY = 12
KICK_NOTE = 36


@dataclass(frozen=True)
class Heard:
    take: Any  # the stage's Take
    whole_kit: bool
    observations: Array  # without the count-in


class Drummers:
    """The drummers that the tables are fitted on, or the others."""

    def __init__(self, stage: Path, probe: ctypes.CDLL, fitted: bool) -> None:
        sys.dont_write_bytecode = True
        sys.path.append(str(stage))
        self._takes = importlib.import_module("takes")
        self._probe = probe
        self._paths = [
            path
            for path in sorted((stage / "data" / "performances").glob("*/*.json"))
            if (path.stem.split("-")[2] in TUNING_DRUMMERS) == fitted
        ]

    def play(self, seed: int, whole_kit: bool) -> list[Heard]:
        """Each performance once; five seeds in a row give it every tempo shape."""
        shapes = self._takes.TEMPO_SHAPES
        takes = [
            self._takes.make_take(path, shapes[(index + seed) % len(shapes)], seed)
            for index, path in enumerate(self._paths)
        ]
        return [Heard(take, whole_kit, self._observations(take, whole_kit)) for take in takes]

    def _observations(self, take: Any, whole_kit: bool) -> Array:
        hits = take.hits[take.meter :].copy()
        if take.seed % ODD_TAKE_EVERY == 0:
            kicks_s = hits[hits[:, 1] == KICK_NOTE, 0]
            kicks_s += np.interp(kicks_s, take.beats, np.gradient(take.beats)) / 4
            hits[hits[:, 1] == KICK_NOTE, 0] = kicks_s
        strokes = np.array(
            [
                stroke_of_note(seconds, note, velocity)
                for seconds, note, velocity in hits[np.argsort(hits[:, 0], kind="stable")]
                if note in DRUM_OF_NOTE
                and (
                    whole_kit
                    or (DRUM_OF_NOTE[note] <= Drum.SNARE and velocity >= SOFTEST_HEARD_VELOCITY)
                )
            ],
            STROKE,
        )
        observations = np.zeros(len(strokes), OBSERVATION)
        self._probe.probe_observations(address(strokes), len(strokes), address(observations))
        return observations
