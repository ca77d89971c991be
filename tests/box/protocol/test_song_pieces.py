from dataclasses import replace

import pytest
from support.song_files import largest_song

from beatsync_pi._box.protocol import REQUESTS
from beatsync_pi._box.protocol.codec import LineBuffer
from beatsync_pi._box.protocol.song_pieces import Assembly, Knowledge, cut_up
from beatsync_pi._engine.core import Song

WHOLE = Knowledge.of(largest_song())


def carried(knowledge):
    outline, pieces = cut_up(knowledge)
    assembly, lines = Assembly(outline), LineBuffer()
    while wanted := assembly.wanted:
        [line] = lines.feed(REQUESTS.encode(pieces[wanted.number]))
        assert assembly.add(REQUESTS.decode(line))
    while (whole := assembly.build_on()) is None:
        pass
    return whole


@pytest.mark.parametrize(
    "knowledge",
    [
        WHOLE,
        Knowledge(chart=replace(WHOLE.chart, ends=False)),
        Knowledge(learnt=WHOLE.learnt),
        Knowledge(section_cues=WHOLE.section_cues),
    ],
)
def test_each_piece_fits_in_a_line_and_they_make_the_same_song(knowledge):
    assert carried(knowledge) == knowledge


def test_a_plain_song_has_no_pieces():
    assert cut_up(Knowledge.of(Song())) == (None, [])


def test_a_takes_name_that_no_file_could_have_is_cut_short():
    learnt = replace(WHOLE.learnt, takes=("\U0001f941" * 9000,) * 3)
    assert carried(Knowledge(learnt=learnt)).learnt.takes == ("\U0001f941" * 255,) * 3


def test_a_piece_out_of_turn_or_of_another_song_is_left_out():
    outline, pieces = cut_up(Knowledge(WHOLE.chart))
    _, others = cut_up(Knowledge(replace(WHOLE.chart, after_holds=())))
    assembly = Assembly(outline)
    offered = pieces[1], others[0], pieces[0], pieces[0]
    assert [assembly.add(piece) for piece in offered] == [False, False, True, False]
