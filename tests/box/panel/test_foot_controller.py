"""The panel's foot controller, through rtmidi and a JACK server."""

import time
from contextlib import closing

from support.system import wait_until

from beatsync_pi._box.panel.switches.controller import ControllerInput
from beatsync_pi._formats.settings import ControllerSettings, Trigger


def test_a_controller_works_each_time_that_it_is_plugged_in(virtual_port):
    steps, settings = [], ControllerSettings("fcb", count=Trigger("cc", 80))
    with closing(ControllerInput(settings, steps.append, time.monotonic)) as controller:
        for _ in range(2):
            wait_until(lambda: controller.faults() == ["No foot controller"])
            pedal = virtual_port("MidiOut", "FCB1010")
            wait_until(lambda: not controller.faults())
            steps.clear()
            wait_until(lambda pedal=pedal: pedal.send_message([0xB3, 80, 127]) or steps)
            assert steps[0][:2] == ("count", True)
            pedal.close_port()
