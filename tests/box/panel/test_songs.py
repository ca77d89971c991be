import threading

import pytest
from support.pedalboard import Pedalboard
from support.system import wait_until

from beatsync_pi._box.panel import songs
from beatsync_pi._box.protocol import SetSong
from beatsync_pi._engine.core import CueKind, Meter, MidiCue, Song
from beatsync_pi._formats.settings.bookmark import BOOKMARK, Bookmark, load_bookmark


def rewrite(board, *names):
    text = "version = 1\n" + "".join(f'[[song]]\nname = "{name}"\n' for name in names)
    (board.folder / "setlist.toml").write_text(text)
    board.wait(1.1)


def songs_sent(board):
    return [each.name for each in board.requests if isinstance(each, SetSong)]


def bookmarked(board, name, number):
    wait_until(lambda: load_bookmark(board.folder) == Bookmark(name, number))


def after_a_power_cut(board):
    board = Pedalboard(board.folder)
    board.wait(0.1)
    return board


def test_it_starts_on_the_first_song_and_counts_programs_from_one(board):
    assert board.song == SetSong(Song(), "One", 0, (MidiCue(CueKind.PROGRAM, 4),))


def test_the_nudges_turn_a_ring_of_songs(board):
    board.press("nudge_forward")
    assert board.core.song == Song(Meter(3), 150)
    for switch in ("nudge_back", "nudge_back", "nudge_forward"):
        board.press(switch)
    assert songs_sent(board) == ["One", "Waltz", "One", "Three", "One"]


def test_a_nudge_just_after_the_count_turns_no_song(board):
    board.tap([2, 2.5, 3, 3.5])
    board.press("nudge_forward")
    assert board.status.song.name == "One"


@pytest.mark.parametrize("playing", [False, True])
def test_a_restarted_panel_resumes_and_disturbs_nothing(board, playing):
    board.press("nudge_forward")
    if playing:
        board.start_song(150)
    board.requests.clear()
    board.start_panel()
    board.wait(0.5)
    assert (board.status.song.number, board.status.song.name) == (2, "Waltz")
    assert (board.commands, songs_sent(board), board.core.status.playing) == ([], [], playing)


def test_after_a_power_cut_it_is_on_its_song_and_sends_no_other(board):
    board.press("nudge_forward")
    bookmarked(board, "Waltz", 2)
    board = after_a_power_cut(board)
    assert (songs_sent(board), board.core.song) == (["Waltz"], Song(Meter(3), 150))


def test_the_bookmark_tells_a_reprise_from_the_first_time(board):
    rewrite(board, 'Ol\u00e9 \\"7\\"', "B", 'Ol\u00e9 \\"7\\"')
    board.press("nudge_back")
    bookmarked(board, 'Ol\u00e9 "7"', 3)
    assert after_a_power_cut(board).song.position == 2


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("setlist.toml", '[[song]]\nname = "New"\n[[song]]\nname = "Night"'),
        (BOOKMARK.file_name, "\0\0"),
        (BOOKMARK.file_name, 'version = 99\nname = "Waltz"\nnumber = 2'),
    ],
)
def test_another_list_or_a_bad_bookmark_starts_at_the_top(board, file, text):
    board.press("nudge_forward")
    bookmarked(board, "Waltz", 2)
    (board.folder / file).write_text(text)
    board = after_a_power_cut(board)
    assert (board.song.position, board.status.faults) == (0, ())


def test_a_list_that_is_deleted_and_copied_back_keeps_its_place(board):
    board.press("nudge_forward")
    (board.folder / "setlist.toml").unlink()
    board.wait(1.1)
    rewrite(board, "One", "Waltz")
    assert board.song.name == "Waltz"


def test_no_press_waits_for_the_bookmark_to_be_written(board, monkeypatch):
    writers = []
    monkeypatch.setattr(songs, "store_bookmark", lambda *_: writers.append(threading.get_ident()))
    board.press("nudge_forward")
    assert threading.get_ident() not in wait_until(lambda: writers)


def test_a_changed_list_keeps_the_song_wherever_it_went(board):
    board.press("nudge_forward")
    rewrite(board, "New", "One", "Three", "Waltz")
    assert (board.song.name, board.song.position, board.core.song) == ("Waltz", 3, Song())


def test_a_dropped_song_gives_way_to_its_neighbour(board):
    board.press("nudge_back")
    rewrite(board, "A", "B")
    assert board.song.name == "B"
    rewrite(board)
    assert board.song == SetSong(Song())


def test_a_change_waits_for_the_song_to_end(board):
    board.start_song()
    rewrite(board, "Other")
    assert board.status.song.name == "One"
    board.press("reset", then_s=1.1)
    assert board.song.name == "Other"


def test_a_bad_list_is_said_to_be_and_the_last_good_one_plays(board):
    (board.folder / "setlist.toml").write_text('[[song]]\nname = "A"\nbpm = 1200\n')
    board.wait(1.1)
    assert board.status.faults == ("Bad setlist, line 3: using last good copy",)
    assert board.status.song.of == 3
    rewrite(board, "Mended")
    assert (board.status.faults, board.song.name) == ((), "Mended")


def test_a_song_from_the_command_line_stays_until_it_is_turned(board):
    board = Pedalboard(board.folder, song=SetSong(Song(Meter(5))))
    rewrite(board, "A", "B")
    assert board.status.song.meter == "5/4"
    board.press("nudge_forward")
    assert board.song.name == "A"


def test_the_tracker_in_the_settings_is_used_even_with_no_set_list(tmp_path):
    (tmp_path / "settings.toml").write_text('tracker = "bkeeper"')
    board = Pedalboard(tmp_path)
    board.wait(0.1)
    assert board.core.song.tracker == "bkeeper"


def test_with_no_files_it_plays_and_writes_none(tmp_path):
    board = Pedalboard(tmp_path / "nowhere")
    board.press("nudge_forward")
    board.start_song()
    assert (board.status.faults, list(tmp_path.iterdir())) == ((), [])
