"""The ports that the page offers. It is here for the one JACK server that a process can have."""

from contextlib import closing

from beatsync_pi._live.ports import InputPort, PortCarrier
from beatsync_pi._page.midi_ports import MidiPorts


def test_the_page_offers_names_that_last_and_that_the_engine_finds(virtual_port):
    with closing(MidiPorts()) as ports, closing(InputPort("kit")) as own:
        virtual_port("MidiOut", "kit")
        own.tend()
        assert own.connected
        assert ports.names() == []
        virtual_port("MidiIn", "f_midi")
        virtual_port("MidiIn", "synth").set_port_name("MIDI 1 20:0")
        assert ports.names() == ["synth:MIDI 1"]
        with closing(PortCarrier("synth:MIDI 1")) as carrier:
            assert carrier.fault is None
