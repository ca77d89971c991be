"""A song's sections, found with no chart."""

from collections.abc import Sequence

from beatsync_pi._engine.core import Section


def find_sections(
    notes: Sequence[tuple[int, int]], bar_lines: Sequence[int]
) -> tuple[Section, ...]:
    """Each note is a slot and a voice. Bar lines are slots, from 0 to the end of the last bar."""
    return (Section(0, "A"),)
