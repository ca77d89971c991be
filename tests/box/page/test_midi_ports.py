"""The ports that the page offers, through rtmidi and a JACK server."""

from contextlib import closing

from beatsync_pi._box.outputs.port import PortSink
from beatsync_pi._box.page.midi_ports import MidiPorts
from beatsync_pi._box.system.midi_ports import InputPort


def test_the_page_offers_names_that_last_and_that_the_engine_finds(virtual_port):
    with closing(MidiPorts()) as ports, closing(InputPort("kit")) as own:
        virtual_port("MidiOut", "kit")
        own.tend()
        assert own.connected
        assert ports.names() == []
        virtual_port("MidiIn", "f_midi")
        virtual_port("MidiIn", "synth").set_port_name("MIDI 1 20:0")
        assert ports.names() == ["synth:MIDI 1"]
        with closing(PortSink("synth:MIDI 1")) as sink:
            assert sink.fault is None
