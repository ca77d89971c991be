"""How well a song's sections are found with no chart."""

import numpy as np

from beatsync_pi._engine.core import Section
from beatsync_pi._studio.form.sections import find_sections
from beatsync_pi._studio.report.observations import PLACES

from .markdown import section
from .whole_songs import WholeSongs, in_another_form, is_by_held_out_drummer, openings

BAR_SLOTS = 4 * PLACES


def found(notes, bars):
    return find_sections(notes, range(0, (bars + 1) * BAR_SLOTS, BAR_SLOTS))


def every_eight_bars(_, bars):
    return [Section(bar, "A") for bar in range(0, bars - 4, 8)]


def scores(song, sections):
    """Precision and recall of the boundaries, to the bar; then of the pairs of bars named alike."""
    true, told = set(openings(song)[1:]), {each.bar for each in sections[1:]}
    true_names = np.array([bar.section for bar in song.bars])
    lengths = np.diff([*(each.bar for each in sections), len(song.bars)])
    names = np.repeat([each.name for each in sections], lengths)
    truly_alike, alike = (np.triu(each[:, None] == each, 1) for each in (true_names, names))
    right, both = len(true & told), np.sum(truly_alike & alike)
    return (
        right / max(len(told), 1),
        right / len(true),
        both / alike.sum(),
        both / truly_alike.sum(),
    )


def report(options, _scratch):
    whole, rows = WholeSongs(options.stage), []
    plain = whole.plain([0])
    for forms, songs in (("the stage's", plain), ("random", list(map(in_another_form, plain)))):
        held_out = np.array([is_by_held_out_drummer(song) for song in songs])
        for method, finder in (("found", found), ("every 8 bars, one name", every_eight_bars)):
            results = np.array(
                [scores(song, finder(whole.notes(song, 0), len(song.bars))) for song in songs]
            )
            for drummers, some in (("all", results), ("held out", results[held_out])):
                figures = (f"{each:.0%}" for each in some.mean(axis=0))
                rows.append([forms, method, f"{drummers} ({len(some)})", *figures])
    header = ["Forms", "Sections", "Drummers (songs)", "Boundaries right", "Boundaries found"]
    return section(
        "Form",
        [*header, "Pairs right", "Pairs found"],
        rows,
        "Kick and snare of `gigs --plain`, quantised from the truth. A boundary must be on the very"
        " bar. A pair is two bars with one name.",
    )
