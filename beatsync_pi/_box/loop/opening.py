"""From settings to open devices. One that is not there yet is no error: it is waited for."""

import os
import sys
import tempfile
from contextlib import ExitStack, closing
from pathlib import Path

from beatsync_pi._box.inputs import capture
from beatsync_pi._box.inputs.card_source import CaptureHelper, CardSource
from beatsync_pi._box.inputs.kit_source import KitSource
from beatsync_pi._box.inputs.source import Source
from beatsync_pi._box.outputs import gadget
from beatsync_pi._box.outputs.link.sink import open_link
from beatsync_pi._box.outputs.output import Output
from beatsync_pi._box.outputs.port import PortSink
from beatsync_pi._box.outputs.sink import Sink
from beatsync_pi._box.protocol import (
    HEARTBEAT_INTERVAL_S,
    REPORTS,
    REQUESTS,
    RUNTIME_VARIABLE,
    Report,
    Request,
    Server,
    engine_socket,
)
from beatsync_pi._box.system import polling
from beatsync_pi._box.system.child import Child
from beatsync_pi._box.system.midi_ports import InputPort
from beatsync_pi._engine.errors import UserError, install_remedy
from beatsync_pi._formats.midi.drum_notes import GENERAL_MIDI, DrumNotes
from beatsync_pi._formats.settings import AUTO, GADGET, OutputSettings, Settings
from beatsync_pi._formats.settings.settings import LINK

NO_PORT = "none"
_MISSED_HEARTBEATS = 5


def require_alsaaudio() -> None:
    try:
        import alsaaudio  # noqa: F401
    except ImportError as error:
        raise UserError(
            f"sound cards need pyalsaaudio, on Linux ({error}); {install_remedy('pyalsaaudio')}"
        ) from None


def open_drums(settings: Settings, stack: ExitStack, flagged: DrumNotes = GENERAL_MIDI) -> Source:
    if settings.midi_drums:
        port, notes = settings.midi_drums.port, settings.drum_notes.overridden_by(flagged)
        return stack.enter_context(closing(KitSource(InputPort(port), notes)))
    if flagged.given:
        raise UserError("drum notes are for an electronic kit: name its port under [midi_drums]")
    require_alsaaudio()
    audio = settings.audio
    period = audio.period_frames or polling.card_period_frames(audio.rate_hz)
    device = "" if audio.device.casefold() == AUTO else audio.device
    request = capture.CaptureRequest(device, audio.rate_hz, period, audio.inputs)
    return stack.enter_context(closing(CardSource(request, CaptureHelper(request))))


def open_output(settings: OutputSettings, stack: ExitStack) -> Output:
    if settings.profile == LINK:
        return stack.enter_context(closing(Output(settings, open_link())))
    feedback_port = settings.feedback_port
    if settings.port.casefold() == NO_PORT:
        sink = Sink()
    elif settings.port.casefold() == GADGET:
        sink = gadget.GadgetSink(gadget.Gadget())
        feedback_port = feedback_port or gadget.PORT_NAME
    else:
        sink = PortSink(settings.port)
        feedback_port = feedback_port or settings.port
    feedback = InputPort(feedback_port) if feedback_port else None
    return stack.enter_context(closing(Output(settings, sink, feedback)))


def open_server(stack: ExitStack, may_be_second: bool) -> Server[Request, Report]:
    """A second instance moves to a folder of its own, where `beatsync ctl` does not look."""
    try:
        return stack.enter_context(Server(engine_socket(), REQUESTS, REPORTS))
    except UserError:  # taken, or another user's
        if not may_be_second:
            raise
    os.environ[RUNTIME_VARIABLE] = stack.enter_context(tempfile.TemporaryDirectory())
    return stack.enter_context(Server(engine_socket(), REQUESTS, REPORTS))


def open_panel(config: Path, with_hardware: bool, stack: ExitStack) -> Child:
    command = [sys.executable, "-P", "-m", "beatsync_pi._box.panel", f"--config={config}"]
    command += [] if with_hardware else ["--no-hardware"]
    return stack.enter_context(closing(Child(command, _MISSED_HEARTBEATS * HEARTBEAT_INTERVAL_S)))
