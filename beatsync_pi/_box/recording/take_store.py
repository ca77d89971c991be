"""Making room for takes by dropping the oldest, and numbering new ones."""

import os
import shutil
from pathlib import Path
from typing import NamedTuple

from beatsync_pi._formats.takes.folder import (
    audio_path,
    file_name,
    locked,
    numbered_files,
    own_files,
    size_bytes,
)

_DRAFT = ".beatsync-take.part"


class Quota(NamedTuple):
    most_bytes: int = 2_000_000_000  # which also keeps a WAV file within what every DAW opens
    most_takes: int = 1000
    free_bytes: int = 300_000_000  # left on the disk, for settings and an update


class TakeStore:
    def __init__(self, folder: Path, quota: Quota) -> None:
        self.folder = folder
        self._quota = quota
        self._own: dict[Path, list[Path]] = {}  # so that a thousand takes are opened only once

    def make_room(self, wanted_bytes: int, in_use: Path | None = None) -> bool:
        """False, with nothing dropped, if even dropping every other take would not do."""
        sizes = self._sizes()
        short_bytes = wanted_bytes + max(
            sum(sizes.values()) - self._quota.most_bytes,
            self._quota.free_bytes - shutil.disk_usage(self.folder).free,
        )
        others = [path for path in sizes if path != in_use]
        if short_bytes > sum(sizes[path] for path in others):
            return False
        for dropped, path in enumerate(others):
            if short_bytes <= 0 and len(others) - dropped < self._quota.most_takes:
                break
            with locked(self.folder):
                for each in own_files(path):  # it may have been kept or replaced meanwhile
                    if not each.is_dir():
                        each.unlink(missing_ok=True)
            short_bytes -= sizes[path]
        return True

    def could_make_room(self, wanted_bytes: int) -> bool:
        spare_bytes = shutil.disk_usage(self.folder).free - self._quota.free_bytes
        return (
            spare_bytes >= wanted_bytes or spare_bytes + sum(self._sizes().values()) >= wanted_bytes
        )

    def create(self, song_name: str, first_lines: bytes) -> Path:
        """A take is known as ours by its first line, so it never exists without one."""
        with locked(self.folder) as folder:
            number = max((number for number, _ in numbered_files(self.folder)), default=0) + 1
            while _is_in_use(path := self.folder / file_name(number, song_name)):
                number += 1
            with (draft := self.folder / _DRAFT).open("wb") as file:
                file.write(first_lines)
                file.flush()
                os.fsync(file.fileno())
            draft.rename(path)
            os.fsync(folder)
        return path

    def _sizes(self) -> dict[Path, int]:
        """The oldest first."""
        paths = (path for _, path in numbered_files(self.folder))
        self._own = {path: self._own.get(path) or own_files(path) for path in paths}
        return {path: size_bytes(files) for path, files in self._own.items() if files}


def _is_in_use(take: Path) -> bool:
    return os.path.lexists(take) or os.path.lexists(audio_path(take))
