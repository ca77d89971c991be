"""The stage's whole songs, in their own forms and in others, quantised from what was played."""

import importlib
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

import numpy as np

from beatsync_pi._engine.core import Drum
from beatsync_pi._studio.report.observations import GHOST, PLACES

from .stage import is_held_out, open_stage

LENGTHS_BARS = (4, 6, 7, 8, 8, 8, 9, 10, 12, 12, 16, 16)
_GHOST_BELOW_LOUD = 0.58


class WholeSongs:
    def __init__(self, folder):
        self.stage, self._data = open_stage(folder), folder / "data"
        self._songs = importlib.import_module("songs")

    def plain(self, seeds):
        """Those of `gigs --plain`, sixty for each seed."""
        return self._sixty_each(seeds, True)

    def hard(self, seeds):
        """The same, with odd bars, written tempos, holds and breakdowns."""
        return self._sixty_each(seeds, False)

    def _sixty_each(self, seeds, is_plain):
        numbers = (1000 * seed + number for seed in seeds for number in range(60))
        return [self._songs.make_song(self._data, number, is_plain) for number in numbers]

    def write_chart(self, song, path):
        self._songs.write_chart(song, path)
        return path

    def night(self, song, night):
        return self._songs.play_night(song, night, self._data)

    def notes(self, song, night):
        """The kick's and snare's slots and voices."""
        takes = self.stage.takes
        starts = accumulate((bar.beats for bar in song.bars), initial=0)
        bars = zip(song.bars, starts, strict=False)
        hits = np.vstack([bar.ways[night] + [start, 0, 0] for bar, start in bars])
        kicks, snares = hits[hits[:, 1] == takes.KICK], hits[np.isin(hits[:, 1], takes.SNARE_NOTES)]
        ghost_below = _GHOST_BELOW_LOUD * np.quantile([*snares[:, 2], 0], 0.9)
        return [(round(PLACES * beat), int(Drum.KICK)) for beat in kicks[:, 0]] + [
            (round(PLACES * beat), GHOST if velocity < ghost_below else int(Drum.SNARE))
            for beat, _, velocity in snares
        ]


def is_by_held_out_drummer(song):
    return is_held_out(Path(f"{song.name}-.json"))


def openings(song):
    """The bars on which its sections begin. The closing stroke has a bar, but is no section."""
    return [index for index, bar in enumerate(song.bars[:-1]) if bar.opens]


def in_another_form(song):
    """Its sections in a random order and at random lengths, which the stage's three forms lack."""
    rng = np.random.default_rng(song.seed)
    starts = openings(song)
    sections = [song.bars[a:b] for a, b in zip(starts, [*starts[1:], -1], strict=True)]
    longest = {each[0].section: each for each in sorted(sections, key=len)}
    lengths = {name: rng.choice(LENGTHS_BARS) for name in longest}
    bars, name = [], None
    for _ in range(rng.integers(4, 11)):
        name = rng.choice([other for other in longest if other != name])
        for index in range(lengths[name]):
            bar = longest[name][index % len(longest[name])]
            ways = tuple(bar.ways[night] for night in rng.permutation(len(bar.ways)))
            bars.append(replace(bar, ways=ways, opens=not index))
    return replace(song, bars=[*bars, song.bars[-1]])
