"""A take that is being written. Any call may raise OSError."""

import errno
import fcntl
import os
from contextlib import ExitStack, suppress
from pathlib import Path

from beatsync_pi._formats.takes.folder import audio_path
from beatsync_pi._formats.takes.header import Header
from beatsync_pi._formats.takes.rows import Row, line_of
from beatsync_pi._formats.takes.take import LARGEST_BYTES

from .audio_track import SAMPLE_BYTES, AudioTrack
from .batch import AudioChunk
from .mean_tempo import MeanTempo
from .take_store import TakeStore

LINES_STEP_BYTES = 1_000_000  # room is made this far ahead
AUDIO_STEP_BYTES = 10_000_000
IDLE_S = 600  # with no stroke or press: RESET was forgotten
LONGEST_S = 2 * 3600

_SYNC_S = 0.5  # with the wait for a batch, under a second


class OpenTake(ExitStack):
    def __init__(self, store: TakeStore, header: Header) -> None:
        super().__init__()
        self._store, self._header = store, header
        self.path: Path | None = None
        self._make_room_for_lines()
        self.path = store.create(header.name, header.lines())
        self._file = self.enter_context(self.path.open("ab"))
        fcntl.flock(self._file, fcntl.LOCK_SH)  # so that it is neither deleted nor renamed
        self._audio: AudioTrack | None = None
        self._audio_room_bytes = 0
        self.audio_failed = False
        self._frame = self._synced_frame = self._played_frame = header.zero_frame
        self._tempo = MeanTempo(header.song)

    def add(self, item: Row | AudioChunk) -> None:
        if isinstance(item, AudioChunk):
            self._add_audio(item)
            return
        if item[0] == "beat":
            self._tempo.add(*item[1:4])
        elif item[0] in ("stroke", "press"):
            self._played_frame = max(self._played_frame, item[1])
        self._write(item)

    def checkpoint(self, frame: int) -> None:
        self._frame = frame
        self._write(("until", frame, round(self._tempo.bpm, 2)))
        self._file.flush()

    def sync_if_due(self) -> None:
        if self._frame - self._synced_frame >= _SYNC_S * self._header.rate_hz:
            self._sync()

    @property
    def reason_to_end(self) -> str | None:
        rate_hz = self._header.rate_hz
        if self._frame - self._played_frame > IDLE_S * rate_hz:
            return "idle"
        too_long = self._frame - self._header.zero_frame > LONGEST_S * rate_hz
        return "long" if too_long or self._file.tell() > LARGEST_BYTES - LINES_STEP_BYTES else None

    def end(self, why: str | None) -> None:
        if self._audio and self._note_gap(self._frame):
            self.checkpoint(self._frame)
        if why:
            self._write(("end", why))
        self._sync()

    def _sync(self) -> None:
        self._synced_frame = self._frame
        self._file.flush()
        os.fsync(self._file.fileno())
        try:
            if self._audio:
                self._audio.sync()
        except OSError:
            self._give_up_audio()

    def _write(self, row: Row) -> None:
        if self._lines_room_bytes <= 0:
            self._make_room_for_lines()
        self._lines_room_bytes -= self._file.write(line_of(row))

    def _make_room_for_lines(self) -> None:
        if not self._store.make_room(LINES_STEP_BYTES, self.path):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        self._lines_room_bytes: int = LINES_STEP_BYTES

    def _add_audio(self, audio: AudioChunk) -> None:
        if self.audio_failed or not self.path:
            return
        header = self._header
        missing = self._note_gap(audio.first_frame)
        try:
            self._spend_audio_room(
                missing * header.channels * SAMPLE_BYTES + len(audio.samples) // 2
            )
            if not self._audio:
                self._audio = self.enter_context(AudioTrack(audio_path(self.path), header))
            self._audio.add(audio)
        except OSError:
            self._give_up_audio()

    def _note_gap(self, until_frame: int) -> int:
        """Returns the frames that the audio lacks before `until_frame`."""
        rate_hz = self._header.rate_hz
        from_frame = self._audio.frame if self._audio else self._header.zero_frame
        if until_frame > from_frame:
            self._write(("gap", from_frame / rate_hz, until_frame / rate_hz))
        return max(until_frame - from_frame, 0)

    def _spend_audio_room(self, size_bytes: int) -> None:
        """Audio stops a step short of the limit, so that the strokes can go on."""
        if self._audio_room_bytes < size_bytes:
            self._audio_room_bytes = size_bytes + AUDIO_STEP_BYTES
            if not self._store.make_room(self._audio_room_bytes + AUDIO_STEP_BYTES, self.path):
                raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
        self._audio_room_bytes -= size_bytes

    def _give_up_audio(self) -> None:
        audio, self._audio, self.audio_failed = self._audio, None, True
        with suppress(OSError):
            if audio:
                audio.close()
        self._write(("fault", self._frame / self._header.rate_hz, "Audio is not kept from here"))
