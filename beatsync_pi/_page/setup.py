"""The settings that a band changes: its DAWs, audio in takes, and the PIN."""

import threading
from contextlib import suppress
from dataclasses import replace
from http import HTTPStatus
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from .._errors import UserError
from .._panel.status import Mode
from .._protocol import Restart, SetOffset
from .._settings import MAX_OFFSET_MS, SETTINGS, Settings, load_settings
from .._settings.editing import edit_settings, output_tables, put_values, revision, section
from .._settings.settings import LINK, PROFILE_NAMES
from .._settings.values import plain
from . import box
from .guards import local_name
from .web import RefusedError, Request, Response, as_json, member

_OUTPUT_KEYS = ("profile", "port", "offset_ms")


class Setup:
    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._turn = threading.Lock()

    def show(self, request: Request, note: str = "") -> Response:
        found, loaded = revision(SETTINGS, self._folder), load_settings(self._folder)
        settings = loaded.content
        return as_json(
            {
                "revision": found,
                "mistake": loaded.warning if loaded.mistake else None,
                "outputs": [
                    {key: getattr(output, key) for key in _OUTPUT_KEYS}
                    for output in settings.outputs
                ],
                "profiles": PROFILE_NAMES,
                "max_offset_ms": MAX_OFFSET_MS,
                "audio": settings.takes.audio,
                "has_pin": settings.page.pin is not None,
                "by_cable": request.by_cable,
                "local_name": local_name(),
                "note": note,
            }
        )

    def store(self, request: Request) -> Response:
        body = request.json()
        with self._turn:
            _require_stopped()
            before = load_settings(self._folder).content
            based_on = member(body, "revision", str)
            edit_settings(self._folder, lambda file: _change(file, before, body), based_on)
            note = _put_in_force(before, load_settings(self._folder).content)
        return self.show(request, note)

    def store_pin(self, request: Request) -> Response:
        """The engine has no use for the PIN, so this may be done in a song."""
        if not request.by_cable:
            raise RefusedError(HTTPStatus.FORBIDDEN, "the PIN is changed over the USB cable")
        pin = member(request.json(), "pin", str).strip() or None
        with self._turn:
            edit_settings(
                self._folder, lambda file: put_values(section(file, "page"), {"pin": pin})
            )
        return self.show(request, "Open to Wi-Fi." if pin else "Closed to Wi-Fi.")


def _require_stopped() -> None:
    with suppress(box.BoxAwayError):  # a setting may be just what keeps it from starting
        status = box.status()
        if status.state is not Mode.STOPPED or (status.prompt and status.prompt.steps):
            raise UserError("settings change only while the box is stopped: press RESET")


def _change(document: Any, before: Settings, body: dict[str, Any]) -> None:
    """Writes only what differs, and leaves it to the file's own readers to judge the values."""
    if "audio" in body and member(body, "audio", bool) != before.takes.audio:
        put_values(section(document, "takes"), {"audio": body["audio"]})
    outputs = member(body, "outputs", list) if "outputs" in body else []
    if len(outputs) > len(before.outputs):
        raise UserError(f"outputs are added in {SETTINGS.file_name}")
    for index, (old, new) in enumerate(zip(before.outputs, outputs, strict=False)):
        for key in _OUTPUT_KEYS:
            value = new.get(key) if isinstance(new, dict) else None
            if not isinstance(value, str | int | float):
                raise UserError(f"output {index + 1} has no {key}")
            if value != getattr(old, key):
                put_values(output_tables(document)[index], {key: value})
        if _uses_port(new["profile"], new["port"]) and not _uses_port(old.profile, old.port):
            _require_rtmidi()


def _uses_port(profile: object, port: object) -> bool:
    return plain(str(profile)) != LINK and plain(str(port)) != "none"


def _require_rtmidi() -> None:
    """Without it an engine that has a port does not start, and that would end the demo."""
    if find_spec("rtmidi") is None:
        raise UserError("MIDI ports need python-rtmidi: install beatsync-pi[pi]")


def _put_in_force(before: Settings, after: Settings) -> str:
    """An offset can be changed in a running engine. Anything else takes a new one."""
    pairs = list(zip(before.outputs, after.outputs, strict=False))
    moved = tuple(replace(old, offset_ms=new.offset_ms) for old, new in pairs)
    needs_restart = replace(before, outputs=moved) != after
    offsets = [SetOffset(at, new.offset_ms) for at, (old, new) in enumerate(pairs) if new != old]
    wishes: list[Restart | SetOffset] = [Restart()] if needs_restart else [*offsets]
    with suppress(box.BoxAwayError):
        if all(box.order(wish).ok for wish in wishes):
            return "Saved. The engine is starting afresh." if needs_restart else "Saved."
    return "Saved, for when the engine next starts."
