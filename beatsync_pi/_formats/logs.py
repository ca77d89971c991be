"""The wire, hits and beats files: what the box sent and heard and the DAW played, as CSV.

Their header lines identify the formats, so a change of meaning needs a new header.
"""

from collections.abc import Iterator
from typing import TextIO

import mido

from beatsync_pi._engine.core import Drum, Song, Stroke, Tick

_LOGGED_DRUMS = {Drum.KICK: "kick", Drum.SNARE: "snare"}
_CLOCK_HEX = mido.Message("clock").hex()  # nearly every message, so encoded once


class WireLog:
    def __init__(self, file: TextIO) -> None:
        self._file = file
        file.write("seconds,message\n")

    def write(self, seconds: float, message: mido.Message) -> None:
        in_hex = _CLOCK_HEX if message.type == "clock" else message.hex()
        self._file.write(f"{seconds:.6f},{in_hex}\n")


def read_wire(file: TextIO) -> Iterator[tuple[float, mido.Message]]:
    """Reads back what a WireLog wrote."""
    file.readline()
    for row in file:
        seconds, message = row.split(",")
        yield float(seconds), mido.Message.from_hex(message)


class HitsLog:
    def __init__(self, file: TextIO) -> None:
        self._file = file
        file.write("seconds,drum,strength,reported\n")

    def write(self, stroke: Stroke, reported_s: float) -> None:
        """Leaves out the toms and cymbals of an electronic kit."""
        if drum := _LOGGED_DRUMS.get(stroke.drum):
            row = f"{stroke.seconds:.6f},{drum},{stroke.strength:.3f},{reported_s:.6f}\n"
            self._file.write(row)


class BeatsLog:
    def __init__(self, file: TextIO, song: Song) -> None:
        self._file, self._meter, self._ruler = file, song.meter, song.ruler
        file.write("seconds,bar,beat,bpm,state\n")

    def write(self, seconds: float, tick: Tick) -> None:
        """`seconds` is when the DAW plays the beat that `tick` begins."""
        bar, beat, _ = self._ruler.place(tick.number)
        bpm, state = self._meter.written_bpm(tick.aim_bpm), tick.state.name.lower()
        self._file.write(f"{seconds:.6f},{bar + 1},{beat + 1},{bpm:.2f},{state}\n")
