"""From the files that the user named to a recording."""

from pathlib import Path

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.inputs import Kind, kind_of
from beatsync_pi._formats.midi.drum_notes import GENERAL_MIDI, DrumNotes

from .midi_recording import MidiRecording
from .recording import Recording
from .take_recording import TakeRecording


def open_recording(
    path: Path,
    snare_path: Path | None = None,
    channels: tuple[int, ...] = (),
    notes: DrumNotes = GENERAL_MIDI,
) -> Recording:
    """`channels` count from 1: the kick's and the snare's, or one that has the whole kit."""
    paths = [path, snare_path] if snare_path else [path]
    kinds = [kind_of(each) for each in paths]
    if Kind.OTHER in kinds:
        other = paths[kinds.index(Kind.OTHER)]
        raise UserError(f"{other} is not a WAV, FLAC, AIFF, MP3, Ogg or MIDI file, nor a take")
    if notes.given and Kind.MIDI not in kinds:
        raise UserError(f"{path} is not a MIDI file, so it has no notes to give to a drum")
    if Kind.TAKE in kinds:
        if snare_path or channels:
            take_path = paths[kinds.index(Kind.TAKE)]
            raise UserError(f"{take_path} is a take; --snare and --channels are for audio")
        return TakeRecording(path)
    if Kind.MIDI in kinds:
        if snare_path or channels:
            midi_path = paths[kinds.index(Kind.MIDI)]
            raise UserError(f"{midi_path} is a MIDI file; --snare and --channels are for audio")
        return MidiRecording(path, notes)
    from .audio_recording import AudioRecording  # loads numpy, which MIDI does without

    return AudioRecording(paths, channels)
