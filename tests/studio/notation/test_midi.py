import io
from fractions import Fraction

import mido

from beatsync_pi._engine.core import Drum, Meter, Stroke
from beatsync_pi._studio.notation import Part, WrittenNote, drum_track


def note(place, drum=Drum.SNARE, strength=0.5, **marks):
    return WrittenNote(Stroke(10, drum, strength), Fraction(place), **marks)


def read_back(notes, meter, first_downbeat_tick):
    """The (tick, key, velocity) of each message, as saved; velocity 0 ends a note."""
    saved = io.BytesIO()
    track = drum_track(Part(tuple(notes), meter, (120,)), 480, first_downbeat_tick)
    mido.MidiFile(tracks=[track]).save(file=saved)
    now, events = 0, []
    for message in mido.MidiFile(file=io.BytesIO(saved.getvalue())).tracks[0]:
        now += message.time
        if not message.is_meta:
            assert message.channel == 9
            events.append((now, message.note, message.velocity))
    return events


def test_notes_are_general_midi_drums_on_the_grid_at_their_played_velocity():
    notes = [note(0, Drum.KICK, 1), note("4/3", strength=0.001)]
    assert read_back(notes, Meter(), 1920) == [
        (1920, 36, 127),
        (1980, 36, 0),
        (2560, 38, 1),
        (2620, 38, 0),
    ]


def test_a_compound_beat_is_a_dotted_quarter():
    assert read_back([note("4/3")], Meter.parse("6/8"), 0)[0] == (960, 38, 64)


def test_a_grace_stroke_leads_as_played_and_ends_before_its_note():
    flam = note(1, graces=(Stroke(9.975, Drum.SNARE, 0.25),))
    assert read_back([flam], Meter(), 0) == [
        (456, 38, 32),
        (480, 38, 0),
        (480, 38, 64),
        (540, 38, 0),
    ]


def test_what_falls_before_the_file_begins_is_left_out():
    assert read_back([note(-2), note(-1)], Meter(), 480) == [(0, 38, 64), (60, 38, 0)]
