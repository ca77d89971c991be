import mido
from support.box import Box, VirtualClock, Wire

from beatsync_pi._box.inputs.kit_source import KitSource
from beatsync_pi._box.protocol import HeardNote, HeardStroke, SetDrumNotes, Subscribe
from beatsync_pi._engine.core import Drum
from beatsync_pi._formats.midi.drum_notes import DrumNotes


def test_an_unknown_note_is_reported_and_becomes_a_drum_with_no_restart():
    port = Wire(VirtualClock())
    port.connected = True
    with Box(source=KitSource(port)) as box:
        for request in (Subscribe(strokes_and_beats=True), SetDrumNotes(DrumNotes(kick=(33,)))):
            box.panel.send(request)
            box.run_for(0.1)
            port.replies += [mido.Message("note_on", note=33, velocity=each) for each in (90, 0)]
            box.run_for(0.3)
        assert [each.note for each in box.reports if isinstance(each, HeardNote)] == [33, 33]
        assert [each.drum for each in box.reports if isinstance(each, HeardStroke)] == [Drum.KICK]
