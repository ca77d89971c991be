"""A MIDI file, played to the engine as an electronic kit would play it."""

from collections import Counter
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

from beatsync_pi._engine.core import Drum, Stroke, period_frames
from beatsync_pi._engine.engine import Engine
from beatsync_pi._formats.midi.drum_notes import GENERAL_MIDI, DrumNotes, listed
from beatsync_pi._formats.midi.midi_file import MidiFile

from .recording import Period, Recording

if TYPE_CHECKING:
    from beatsync_pi._formats.audio.audio_file import Block

_MOST_NOTES_NAMED = 12


class MidiRecording(Recording):
    layout = "MIDI"
    rate_hz = 48_000
    channels = 2
    frames: int

    def __init__(self, path: Path, notes: DrumNotes = GENERAL_MIDI) -> None:
        self.path, self._notes = path, notes
        self._file = MidiFile(path)
        self._period = period_frames(self.rate_hz)
        self.frames = self._period_start(self._file.duration_s) + self._period

    def play(self, engine: Engine) -> Iterator[Period]:
        now = 0
        for start, strokes in groupby(self.strokes(), lambda it: self._period_start(it.seconds)):
            yield from self._wait(engine, now, start)
            for stroke in strokes:
                engine.core.queue_stroke(stroke)
            now = start + self._period
            yield now, engine.advance(self._period)
        yield from self._wait(engine, now, self.frames)

    def sound(self) -> Iterator["Block"]:
        from beatsync_pi._studio.simulation.sounds import kit_sound  # loads numpy

        return kit_sound(self.strokes(), self.rate_hz, self.frames)

    def damage(self) -> str | None:
        if self._file.truncated:
            return f"{self.path} is truncated or damaged; the notes before that were replayed"
        return None

    def silence(self) -> str | None:
        found = Counter(note.number for note in self._file.notes() if note.velocity)
        if not found:
            return f"{self.path} has no drum notes"
        drums = {self._notes.drum_of_note.get(note) for note in found}
        if None not in drums or drums >= {Drum.KICK, Drum.SNARE}:
            return None
        commonest = tuple(sorted(note for note, _ in found.most_common(_MOST_NOTES_NAMED)))
        missing = [drum.name.lower() for drum in (Drum.KICK, Drum.SNARE) if drum not in drums]
        return (
            f"{self.path} has no {'drum' if drums == {None} else ' or '.join(missing)} notes that "
            f"are known: it has {listed(commonest)}{' and more' * (len(found) > len(commonest))}; "
            "say which is which with --kick-notes, --snare-notes and --hat-notes"
        )

    def strokes(self) -> Iterator[Stroke]:
        return filter(None, (self._notes.stroke(*note) for note in self._file.notes()))

    def _period_start(self, seconds: float) -> int:
        return int(seconds * self.rate_hz) // self._period * self._period

    def _wait(self, engine: Engine, start: int, end: int) -> Iterator[Period]:
        """A second at a time, so that a long rest does not pile up ticks."""
        for now in range(start, end, self.rate_hz):
            frames = min(self.rate_hz, end - now)
            yield now + frames, engine.advance(frames)
