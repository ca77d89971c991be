"""What a band changes: its DAWs, its kit's notes and sounds, audio in takes, and the PIN."""

import threading
from contextlib import suppress
from dataclasses import replace
from http import HTTPStatus
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from bottle import HTTPError

from beatsync_pi._box.protocol import Restart, SetOffset
from beatsync_pi._engine.errors import UserError, install_remedy
from beatsync_pi._formats.midi.drum_notes import PADS, DrumNotes, listed, parse_notes
from beatsync_pi._formats.settings import MAX_OFFSET_MS, SETTINGS, Settings, load_settings
from beatsync_pi._formats.settings.editing import (
    edit_settings,
    revision,
    with_drum_notes,
    with_sounds,
    with_values,
)
from beatsync_pi._formats.settings.output_editing import OutputEntry, with_outputs
from beatsync_pi._formats.settings.settings import LINK, MOST_OUTPUTS, PROFILE_NAMES
from beatsync_pi._formats.settings.values import plain

from . import panel_client
from .guards import local_name
from .json_body import member, optional_member, read_json
from .midi_ports import MidiPorts

_OUTPUT_KEYS = ("profile", "port", "offset_ms")


class SettingsEditor:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._ports = MidiPorts()
        self._lock = threading.Lock()

    def close(self) -> None:
        self._ports.close()

    def show(self, by_cable: bool, note: str = "") -> dict[str, object]:
        found, loaded = revision(SETTINGS, self._folder), load_settings(self._folder)
        settings = loaded.content
        return {
            "revision": found,
            "mistake": loaded.warning if loaded.mistake else None,
            "outputs": [
                {key: getattr(output, key) for key in _OUTPUT_KEYS} for output in settings.outputs
            ],
            "most_outputs": MOST_OUTPUTS,
            "profiles": PROFILE_NAMES,
            "ports": self._ports.names(),
            "max_offset_ms": MAX_OFFSET_MS,
            "audio": settings.takes.audio,
            "drum_notes": _shown_notes(settings.drum_notes) if settings.midi_drums else None,
            "has_sounds": settings.sounds is not None,
            "has_pin": settings.page.pin is not None,
            "by_cable": by_cable,
            "local_name": local_name(),
            "note": note,
        }

    def store(self, by_cable: bool) -> dict[str, object]:
        body = read_json()
        with self._lock:
            panel_client.require_stopped()
            before = load_settings(self._folder).content
            path, based_on = SETTINGS.find(self._folder), member(body, "revision", str)
            edit_settings(self._folder, lambda text: _changed(text, path, body), based_on)
            note = _apply(before, load_settings(self._folder).content)
        return self.show(by_cable, note)

    def store_pin(self, by_cable: bool) -> dict[str, object]:
        """The engine has no use for the PIN, so this may be done in a song."""
        if not by_cable:
            raise HTTPError(HTTPStatus.FORBIDDEN, "the PIN is changed over the USB cable")
        pin = member(read_json(), "pin", str).strip() or None
        with self._lock:
            edit_settings(self._folder, lambda text: with_values(text, "page", {"pin": pin}))
        return self.show(by_cable, "Open to Wi-Fi." if pin else "Closed to Wi-Fi.")


def _changed(text: str, path: Path, body: dict[str, Any]) -> str:
    before = SETTINGS.parse(text, path)
    if "audio" in body and member(body, "audio", bool) != before.takes.audio:
        text = with_values(text, "takes", {"audio": body["audio"]})
    if (typed := optional_member(body, "drum_notes", dict)) is not None:
        if not before.midi_drums:
            raise UserError("the settings name no electronic kit")
        text = with_drum_notes(text, before.drum_notes, _typed_notes(typed))
    if optional_member(body, "forget_sounds", bool):
        text = with_sounds(text, None)
    if "outputs" not in body:
        return text
    entries = [_entry(each) for each in member(body, "outputs", list)]
    if len(entries) > MOST_OUTPUTS:
        raise UserError(f"the box may have {MOST_OUTPUTS} outputs")
    had_port = any(_uses_port(each.profile, each.port) for each in before.outputs)
    if not had_port and any(_uses_port(new["profile"], new["port"]) for new, _ in entries):
        _require_rtmidi()
    return with_outputs(text, path, entries)


def _shown_notes(notes: DrumNotes) -> dict[str, str]:
    return {pad: listed(getattr(notes, pad)) for pad in PADS}


def _typed_notes(typed: dict[str, Any]) -> DrumNotes:
    notes = {}
    for pad in PADS:
        text = member(typed, pad, str)
        try:
            notes[pad] = parse_notes(text)
        except UserError as error:
            raise UserError(f"the {pad}'s notes {error}") from None
    return DrumNotes(**notes)


def _entry(entry: object) -> OutputEntry:
    output = member(entry, "output", dict)
    for key in _OUTPUT_KEYS:
        if not isinstance(output.get(key), str | int | float):
            raise UserError(f"an output has no {key}")
    values = {key: output[key] for key in _OUTPUT_KEYS}
    return OutputEntry(values, optional_member(entry, "was_at", int))


def _uses_port(profile: object, port: object) -> bool:
    return plain(str(profile)) != LINK and plain(str(port)) != "none"


def _require_rtmidi() -> None:
    """Without it an engine that has a port does not start, and that would end the demo."""
    if find_spec("rtmidi") is None:
        raise UserError(f"MIDI ports need python-rtmidi; {install_remedy('python-rtmidi')}")


def _apply(before: Settings, after: Settings) -> str:
    """An offset can be changed in a running engine. Anything else takes a new one."""
    pairs = list(zip(before.outputs, after.outputs, strict=False))
    moved = tuple(replace(old, offset_ms=new.offset_ms) for old, new in pairs)
    needs_restart = len(moved) < len(before.outputs) or replace(before, outputs=moved) != after
    offsets = [SetOffset(at, new.offset_ms) for at, (old, new) in enumerate(pairs) if new != old]
    messages: list[Restart | SetOffset] = [Restart()] if needs_restart else [*offsets]
    with suppress(panel_client.EngineDownError):
        if all(panel_client.order(message).ok for message in messages):
            return "Saved. The engine is starting afresh." if needs_restart else "Saved."
    return "Saved, for when the engine next starts."
