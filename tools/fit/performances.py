"""The stage's real playing, with its true beats: single drummers, whole songs and jazz trios."""

import importlib
import json
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from probe import STROKE, Array
from split import TUNING_DRUMMERS

from beatsync_pi._engine.core import Chart, Drum
from beatsync_pi._formats.charts.chart_file import read_chart
from beatsync_pi._formats.midi.drum_notes import DRUM_OF_NOTE

SOFTEST_HEARD_VELOCITY = 20  # a pickup loses softer strokes; an electronic kit does not


@dataclass(frozen=True)
class Performance:
    """From the first downbeat on. It has no count-in."""

    strokes: Array
    beats_s: Array
    judged: Array  # false for the beats that kick and snare give nothing to follow by
    beats_per_bar: int
    whole_kit: bool = False


class Stage:
    """The players that the tables are fitted on, or the others."""

    def __init__(self, folder: Path, fitted: bool) -> None:
        sys.dont_write_bytecode = True
        sys.path.append(str(folder))
        self._takes, self._songs = map(importlib.import_module, ("takes", "songs"))
        self._data, self._fitted = folder / "data", fitted
        curves = json.loads((self._data / "tempo-curves.json").read_text())
        self.tempo_curves = [np.array(curve) for curve in curves]

    def drummers(self, group: str = "*", whole_kit: bool = False) -> list[Performance]:
        """As they were played, to a click."""
        paths = sorted((self._data / "performances").glob(f"{group}/*.json"))
        takes = (self._takes.make_take(path, "steady") for path in paths if self._has(path.stem))
        return [_from_take(take, whole_kit) for take in takes]

    def gigs(self, seeds: range) -> list[Performance]:
        """Whole songs on real bands' tempo curves."""
        songs = (self._songs.make_song(self._data, seed, plain=True) for seed in seeds)
        chosen = (song for song in songs if self._has(song.name.partition("-")[2]))
        return [_from_take(self._songs.play_night(song, 0, self._data)) for song in chosen]

    def known_songs(self, seeds: range) -> Iterator[tuple[int, Chart, list[Performance]]]:
        """Each one's tempo, its chart and three nights. Three in five are more than plain."""
        for seed in seeds:
            song = self._songs.make_song(self._data, seed, plain=seed % 5 < 2)
            if not self._has(song.name.partition("-")[2]):
                continue
            with tempfile.TemporaryDirectory() as folder:
                self._songs.write_chart(song, path := Path(folder) / "chart.mid")
                chart = read_chart(path)
            nights = (self._songs.play_night(song, night, self._data) for night in range(3))
            yield song.bpm, chart, [_from_take(night) for night in nights]

    def trios(self) -> list[Performance]:
        """Every other one is fitted on."""
        paths = sorted((self._data / "bands" / "trios").glob("*.json"))[not self._fitted :: 2]
        return [_from_trio(json.loads(path.read_text())) for path in paths]

    def _has(self, name: str) -> bool:
        return (name.split("-")[2] in TUNING_DRUMMERS) == self._fitted


def _from_take(take: Any, whole_kit: bool = False) -> Performance:
    strokes = _strokes(take.hits[take.meter :], whole_kit)
    return Performance(strokes, take.beats, take.judged, take.meter, whole_kit)


def _from_trio(trio: dict[str, Any]) -> Performance:
    beats_s, strokes = np.array(trio["beats"]), _strokes(np.array(trio["hits"]), whole_kit=False)
    strokes = strokes[strokes["seconds"] > beats_s[0] - 0.07]
    return Performance(strokes, beats_s, np.ones(len(beats_s), bool), trio["beats_per_bar"])


def _strokes(hits: Array, whole_kit: bool) -> Array:
    """From rows of seconds, General MIDI note and velocity."""
    known = [
        (seconds, DRUM_OF_NOTE[note], velocity / 127)
        for seconds, note, velocity in hits
        if note in DRUM_OF_NOTE
        and (whole_kit or (DRUM_OF_NOTE[note] <= Drum.SNARE and velocity >= SOFTEST_HEARD_VELOCITY))
    ]
    return np.sort(np.array(known, STROKE), order="seconds")
