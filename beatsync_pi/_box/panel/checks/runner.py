"""Runs one guided check at a time, tells whoever asked for it, and stores what it finds."""

import logging
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from beatsync_pi._box.panel.control import Outcome, PanelReply, Progress
from beatsync_pi._box.panel.status import Prompt
from beatsync_pi._box.protocol import (
    EngineStatus,
    Report,
    Request,
    SetDrumNotes,
    SetSong,
    SetSounds,
)
from beatsync_pi._engine.core import Sounds
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.drum_notes import DrumNotes
from beatsync_pi._formats.settings import load_settings

from .calibration import Calibration
from .check import Check
from .gain import Gain
from .kit_soundcheck import KitSoundcheck
from .soundcheck import Soundcheck
from .teaching import Teacher

RESULT_SHOWN_S = 15.0
_GAIN_KEYS = ("kick_gain_db", "snare_gain_db")

Reply = Callable[[PanelReply], None]


def reply_to_nobody(answer: PanelReply) -> None:
    """For what a foot asked: the OLED tells the drummer."""


class CheckRunner:
    def __init__(
        self, folder: Path, send: Callable[[Request], None], gains: Callable[[], Sequence[Gain]]
    ) -> None:
        self._folder, self._send, self._gains = folder, send, gains
        self._check: Check | None = None
        self._reply: Reply = reply_to_nobody
        self._told = ""
        self._has_taught = False
        self._result: Prompt | None = None
        self._result_until_s = 0.0

    @property
    def running(self) -> bool:
        return self._check is not None

    @property
    def prompt(self) -> Prompt | None:
        return self._check.prompt if self._check else self._result

    def start_soundcheck(self, engine: EngineStatus, reply: Reply, now_s: float) -> None:
        settings = load_settings(self._folder).content
        if engine.inputs:
            teacher = Teacher(self._has_taught or bool(settings.sounds), self._keep_sounds)
            self._start(Soundcheck(self._gains(), self._store_gains, teacher, now_s), reply)
        else:
            known = settings.drum_notes
            self._start(KitSoundcheck(known, partial(self._keep_notes, known), now_s), reply)

    def start_calibration(
        self, output: int, engine: EngineStatus, song: SetSong, reply: Reply, now_s: float
    ) -> None:
        if not 0 <= output < len(engine.outputs):
            raise UserError(f"there is no output {output + 1}; the box has {len(engine.outputs)}")
        if not engine.inputs:
            raise UserError("calibration needs an audio input for the DAW's click")
        port, offset_ms = engine.outputs[output].port, engine.outputs[output].offset_ms
        store = partial(self._store_offset, output, port)
        self._start(Calibration(output, offset_ms, song, self._send, store, now_s), reply)

    def hear(self, report: Report) -> None:
        if self._check:
            self._check.hear(report)

    def advance(self, now_s: float) -> None:
        if self._check is None:
            if now_s > self._result_until_s:
                self._result = None
        elif result := self._check.advance(now_s):
            self._end(result.outcome, now_s)
            self._result, self._result_until_s = result.prompt, now_s + RESULT_SHOWN_S
        elif (headline := self._check.prompt.headline) != self._told:
            self._told = headline
            self._reply(Progress(f"{self._check.prompt.title}: {headline.lower()}"))

    def dismiss(self, now_s: float) -> None:
        self._end(Outcome(False, ("the check was cut short by a switch",)), now_s)
        self._result = None

    def restore_gains(self) -> None:
        """A card forgets its gain when it loses power."""
        audio = load_settings(self._folder).content.audio
        stored = [getattr(audio, key) for key in _GAIN_KEYS]
        if all(db is None for db in stored):
            return
        try:
            for gain, db in zip(self._gains(), stored, strict=False):
                if db is not None:
                    gain.set(db)
        except UserError as error:
            logging.warning("%s", error)

    def _start(self, check: Check, reply: Reply) -> None:
        self._check, self._reply, self._told = check, reply, ""

    def _end(self, outcome: Outcome, now_s: float) -> None:
        if self._check:
            self._check.close(now_s)
            self._reply(outcome)
        self._check = None

    # tomlkit is slow to import, and most nights nothing is stored.

    def _store_gains(self, gains_db: list[float]) -> None:
        from beatsync_pi._formats.settings.editing import store_audio

        store_audio(self._folder, dict(zip(_GAIN_KEYS, gains_db, strict=False)))

    def _keep_notes(self, known: DrumNotes, notes: DrumNotes) -> None:
        self._send(SetDrumNotes(notes))
        if notes != known:
            from beatsync_pi._formats.settings.editing import edit_settings, with_drum_notes

            edit_settings(self._folder, lambda text: with_drum_notes(text, known, notes))

    def _keep_sounds(self, sounds: Sounds) -> None:
        from beatsync_pi._formats.settings.editing import edit_settings, with_sounds

        self._send(SetSounds(sounds))
        self._has_taught = True
        edit_settings(self._folder, lambda text: with_sounds(text, sounds))

    def _store_offset(self, output: int, port: str, offset_ms: float) -> None:
        from beatsync_pi._formats.settings.output_editing import store_offset

        store_offset(self._folder, output, port, offset_ms)
