"""`run --input`: a recording in place of the drums. A box that plays live never loads this."""

from beatsync_pi._box.inputs.file_sources import AudioFileSource, MidiFileSource, TakeSource
from beatsync_pi._box.inputs.source import Source
from beatsync_pi._engine.core import Core, Song
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.replay.midi_recording import MidiRecording
from beatsync_pi._studio.replay.recording import Recording


def file_source(recording: Recording) -> Source:
    if recording.take:
        return TakeSource(recording.take)
    if isinstance(recording, MidiRecording):
        return MidiFileSource(recording.strokes(), recording.duration_s)
    from beatsync_pi._studio.replay.audio_recording import AudioRecording  # loads numpy

    assert isinstance(recording, AudioRecording)
    try:
        Core(Song(), recording.rate_hz, recording.channels)
    except UserError as error:
        raise UserError(f"{recording.path}: {error}") from None
    return AudioFileSource(recording.blocks(), recording.rate_hz, recording.channels)
