"""The kick and snare part of a performance, quantised, as a score or a MIDI track."""

from .midi import drum_track
from .mxl import mxl
from .part import Part, WrittenNote
from .score import musicxml
from .transcription import transcribe

__all__ = ["Part", "WrittenNote", "drum_track", "musicxml", "mxl", "transcribe"]
