"""The MIDI messages that a cue stands for."""

import mido

from .core import CueKind, MidiCue

NOTE_S = 0.05  # a lighting desk that looks once a frame would miss a note with no length


def messages_of(cue: MidiCue, own_channel: int = 0) -> list[mido.Message]:
    """Each one's `time` is the seconds by which it follows the cue: 0, but for a note's end."""
    kind, number, value, channel = cue
    channel = own_channel if channel is None else channel
    match kind:
        case CueKind.PROGRAM:
            return [mido.Message("program_change", channel=channel, program=number)]
        case CueKind.CONTROLLER:
            return [mido.Message("control_change", channel=channel, control=number, value=value)]
        case CueKind.SONG_SELECT:
            return [mido.Message("song_select", song=number)]
        case CueKind.NOTE:
            return [
                mido.Message("note_on", channel=channel, note=number, velocity=value),
                mido.Message("note_off", channel=channel, note=number, time=NOTE_S),
            ]
