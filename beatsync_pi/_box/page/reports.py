"""Runs `beatsync report`, and keeps the latest result until it is fetched."""

from pathlib import Path

from beatsync_pi._engine.errors import UserError

from .background import Background

EXPORTS = {  # by flag, how the file's name ends
    "html": ".html",
    "tempo-map": " tempo map.mid",
    "midi": " drums.mid",
    "musicxml": ".musicxml",
}


class ReportRunner:
    def __init__(self, background: Background) -> None:
        self._background = background
        self._latest: dict[tuple[Path, str], bytes] = {}  # never more than one

    def latest(self, take: Path, kind: str) -> bytes | None:
        return self._latest.get((take, kind))

    def make(self, take: Path, kind: str) -> None:
        try:
            with self._background.turn("another report is being made") as scratch:
                output = scratch / f"report{EXPORTS[kind]}"
                self._background.run(["report", str(take.absolute()), f"--{kind}", str(output)])
                self._latest = {(take, kind): output.read_bytes()}
        except OSError as error:
            raise UserError(f"cannot make the report: {error.strerror}") from None
