"""Lists the sound cards and MIDI ports, under the names that settings.toml takes."""

import argparse
from collections.abc import Callable
from functools import partial

from beatsync_pi._box.inputs.capture import capture_devices
from beatsync_pi._box.loop.opening import require_alsaaudio
from beatsync_pi._box.outputs.gadget import Gadget
from beatsync_pi._box.system.midi_ports import new_client
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import GADGET

from .console import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    pass


def run(args: argparse.Namespace) -> None:
    _show("Audio inputs", _cards)
    _show("USB gadget", lambda: [GADGET] if Gadget().device() else [])
    _show("MIDI outputs", partial(_ports, "MidiOut"))
    _show("MIDI inputs", partial(_ports, "MidiIn"))


def _show(title: str, find: Callable[[], list[str]]) -> None:
    try:
        lines = find() or ["(none)"]
    except UserError as error:
        lines = [f"({error})"]
    print(title, *(f"  {printable(line)}" for line in lines), sep="\n")


def _cards() -> list[str]:
    require_alsaaudio()
    return capture_devices()


def _ports(kind: str) -> list[str]:
    if (client := new_client(kind)) is None:
        return []
    names: list[str] = client.get_ports()
    client.delete()
    return names
