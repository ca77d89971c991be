"""Which of a song's cues are due, as the clock passes from section to section."""

from collections.abc import Sequence

import mido

from .core import Song, Tick
from .cue_messages import messages_of


class SectionCues:
    """For one playing of a song. The messages are made now, so that no tick waits for that."""

    def __init__(self, song: Song, own_channel: int = 0) -> None:
        self._ruler = song.ruler
        self._messages: dict[str, list[mido.Message]] = {}
        for name, cue in song.section_cues:
            self._messages.setdefault(section_key(name), []).extend(messages_of(cue, own_channel))
        self._section: int | None = None

    def due_at(self, tick: Tick) -> Sequence[mido.Message]:
        """A section's cues are due at its start, or wherever else the clock comes into it."""
        if tick.number < 0:
            return ()
        left, self._section = self._section, self._ruler.section_at(self._ruler.bar_at(tick.number))
        if self._section is None:
            return ()
        bar, name = self._ruler.chart.sections[self._section]
        if self._section == left and tick.number != self._ruler.bar_line(bar):
            return ()
        return self._messages.get(section_key(name), ())


def section_key(name: str) -> str:
    return " ".join(name.casefold().split())
