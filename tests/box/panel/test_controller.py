import pytest
from mido import Message

from beatsync_pi._box.panel.switches.controller import steps_from
from beatsync_pi._formats.settings import ControllerSettings, Trigger

TRIGGERS = Trigger("cc", 80), Trigger("note", 60), Trigger("program", 0)
DOWN, UP = True, False


@pytest.mark.parametrize(
    ("message", "switch", "momentary", "latching"),
    [
        ("control_change channel=9 control=80 value=127", "count", [DOWN], [DOWN, UP]),
        ("control_change control=80 value=0", "count", [UP], [DOWN, UP]),
        ("note_on note=60 velocity=1", "reset", [DOWN], [DOWN, UP]),
        ("note_on note=60 velocity=0", "reset", [UP], [UP]),
        ("note_off note=60", "reset", [UP], [UP]),
        ("program_change program=0", "nudge_back", [DOWN, UP], [DOWN, UP]),
        ("control_change control=60 value=127", None, [], []),
        ("start", None, [], []),
    ],
)
def test_messages_become_steps(message, switch, momentary, latching):
    for is_momentary, wanted in ((True, momentary), (False, latching)):
        controller = ControllerSettings("FCB", *TRIGGERS, momentary=is_momentary)
        steps = steps_from(Message.from_str(message), controller, 7)
        assert steps == [(switch, down, 7) for down in wanted]
