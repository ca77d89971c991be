"""What is wrong, in a few words each, the worst first."""

from collections.abc import Callable, Sequence
from typing import Any

from beatsync_pi._box.protocol import EngineStatus
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import Loaded, Settings

from .songs import Songs
from .storage import storage_faults

ENGINE_SILENT_AFTER_S = 2.0
NOTICE_SHOWN_S = 10.0


class Faults:
    def __init__(
        self, of_devices: Callable[[], Sequence[str]], settings: Loaded[Settings], songs: Songs
    ) -> None:
        self._of_devices, self._settings, self._songs = of_devices, settings, songs
        self._notice, self._notice_until_s = "", 0.0

    def notice(self, refusal: UserError, now_s: float) -> None:
        """A foot gets no other answer."""
        self._notice = str(refusal).partition(":")[0].capitalize()
        self._notice_until_s = now_s + NOTICE_SHOWN_S

    def find(self, engine: EngineStatus, now_s: float) -> tuple[str, ...]:
        silent = now_s - engine.monotonic_s > ENGINE_SILENT_AFTER_S
        faults = ["Engine not answering"] if silent else []
        faults += [fault.text for fault in engine.faults]
        faults += self._of_devices()
        if now_s < self._notice_until_s:
            faults.append(self._notice)
        if not engine.core.playing:  # nothing can be done about a file in mid-song
            files: list[Loaded[Any]] = [self._settings, self._songs.loaded]
            faults += [_in_brief(loaded) for loaded in files if loaded.mistake]
            faults += filter(None, [self._songs.fault])
            faults += storage_faults()
        return tuple(faults)


def _in_brief(loaded: Loaded[Any]) -> str:
    assert loaded.mistake
    path, line, _ = loaded.mistake
    where = path.name.partition(".")[0] + (f", line {line}" if line else " file")
    return f"Bad {where}: using {'last good copy' if loaded.from_last_good else 'the defaults'}"
