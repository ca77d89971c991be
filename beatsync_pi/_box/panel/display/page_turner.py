"""Which page of a long text is showing."""

from beatsync_pi._box.panel.status import BoxStatus

PAGE_S = 1.5


class PageTurner:
    """New words begin at their first page, so stepping through songs shows how each name starts."""

    def __init__(self) -> None:
        self._words: object = None
        self._since_s = 0.0

    def page(self, status: BoxStatus, now_s: float) -> int:
        section = status.section and (status.section.name, status.section.heard)
        if (words := (status.song.name, status.faults, status.prompt, section)) != self._words:
            self._words, self._since_s = words, now_s
        return int((now_s - self._since_s) / PAGE_S)
