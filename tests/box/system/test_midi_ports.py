"""Named ports, through rtmidi and a JACK server."""

from contextlib import closing
from functools import partial

import pytest
from support.system import wait_until

from beatsync_pi._box.inputs.kit_source import KitSource
from beatsync_pi._box.live_engine import LiveEngine
from beatsync_pi._box.outputs.port import PortSink
from beatsync_pi._box.system.midi_ports import InputPort, find_port
from beatsync_pi._engine.core import Drum, Song, Stroke

NAMES = ["BeatSync-01:MidiIn 128:0", "Synth Pro:MIDI 1 20:0", "Synth:MIDI 1 24:0"]


def until_received(send, receive):
    """JACK makes a connection a cycle or two after it was asked for."""
    return wait_until(lambda: send() or receive())


@pytest.mark.parametrize(
    ("wanted", "index"), [("synth", 1), ("SYNTH:midi 1 24:0", 2), ("midi", 1), ("piano", None)]
)
def test_a_port_is_found_by_part_of_its_name_but_never_our_own(wanted, index):
    assert find_port(wanted, NAMES) == index


def test_output_resumes_by_itself_when_the_daw_returns_and_nothing_stale_follows(virtual_port):
    with closing(PortSink("My DAW")) as link:
        for song in (1, 2):
            link.tend(0)
            assert link.fault == "No MIDI port My DAW"
            link.send([0xFA], 0)
            daw = virtual_port("MidiIn", "my daw")
            link.tend(0)
            assert link.fault is None
            first, _ = until_received(partial(link.send, [0xF3, song], 0), daw.get_message)
            assert first == [0xF3, song]
            daw.close_port()


def test_feedback_is_read_and_what_is_not_midi_is_dropped(virtual_port):
    daw = virtual_port("MidiOut", "daw")
    with closing(InputPort("daw")) as port:
        port.tend()

        def send():
            for data in ([0x90, 60], [0xF8], [0xFC]):
                daw.send_message(data)

        assert {message.type for message in until_received(send, port.receive)} == {"stop"}


def test_an_electronic_kit_is_waited_for_and_its_notes_become_strokes(virtual_port):
    engine, strokes = LiveEngine(Song(), 48_000, 2, [], 0.02), []
    with closing(KitSource(InputPort("kit"))) as source:
        assert source.fault == "Drum kit not connected"
        kit = virtual_port("MidiOut", "kit")
        source.tend(0)
        assert source.fault is None

        def heard():
            source.feed(engine, engine.seconds + 0.004)
            events = engine.take_events()
            strokes.extend(each for each in events if isinstance(each, Stroke))
            return [(each.drum, round(127 * each.strength)) for each in strokes]

        until_received(partial(kit.send_message, [0x99, 41, 1]), heard)
        for data in ([0x99, 36, 127], [0x99, 36, 0], [0x99, 100, 90], [0x99, 38, 64]):
            kit.send_message(data)
        wait_until(lambda: heard()[-1][0] is Drum.SNARE)
        assert heard()[-3:] == [(Drum.TOM, 1), (Drum.KICK, 127), (Drum.SNARE, 64)]
