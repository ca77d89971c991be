from dataclasses import replace

import pytest
from support.charted_playing import charted_song, charted_take
from support.gig import Gig

from beatsync_pi._engine.core import Command, CueKind, MidiCue, SectionCue
from beatsync_pi._engine.cue_messages import NOTE_S, messages_of

CUES = (
    SectionCue("verse", MidiCue(CueKind.PROGRAM, 1)),
    SectionCue("CHORUS", MidiCue(CueKind.PROGRAM, 2)),
    SectionCue("chorus", MidiCue(CueKind.NOTE, 60)),
)
SONG = charted_song(
    "Verse, 2 bars\nChorus, 2 bars, hold\nVerse, 1 bar, hold\n1 bar\nSolo, 1 bar", section_cues=CUES
)


def programs(gig):
    """Each with the number of the true beat on which it was sent."""
    beats_s = gig.take.beats_s
    return [
        (next(n for n, at_s in enumerate(beats_s) if abs(at_s - seconds) < 0.06), message.program)
        for seconds, message in gig.wire
        if message.type == "program_change"
    ]


@pytest.mark.parametrize(
    ("cue", "wire"),
    [
        (MidiCue(CueKind.PROGRAM, 5, channel=2), ["C2 05"]),
        (MidiCue(CueKind.CONTROLLER, 7, 64, 15), ["BF 07 40"]),
        (MidiCue(CueKind.SONG_SELECT, 9), ["F3 09"]),
        (MidiCue(CueKind.NOTE, 60, 100, 0), ["90 3C 64", "80 3C 40"]),
    ],
)
def test_the_messages_of_each_kind(cue, wire):
    assert [message.hex() for message in messages_of(cue, 0)] == wire


@pytest.mark.parametrize("profile", ["clock", "mainstage", "cc"])
def test_each_section_sends_its_cues_once_and_changes_nothing_else(profile):
    gig = Gig(profile, charted_take(SONG), song=SONG).play_out()
    assert programs(gig) == [(0, 1), (8, 2), (16, 1)]
    [on_s], [off_s] = gig.times_of("note_on"), gig.times_of("note_off")
    assert NOTE_S <= off_s - on_s < NOTE_S + 0.03
    assert [seconds for seconds, _ in gig.wire] == sorted(seconds for seconds, _ in gig.wire)
    plain = Gig(profile, gig.take, song=replace(SONG, section_cues=())).play_out()
    cue_kinds = ("program_change", "note_on", "note_off")
    assert [each for each in gig.wire if each[1].type not in cue_kinds] == plain.wire


def test_a_cue_follows_its_tick():
    gig = Gig("clock", charted_take(SONG), song=SONG).play_out()
    seconds = gig.times_of("note_on")[0]
    kinds = [message.type for at_s, message in gig.wire if at_s == seconds]
    assert kinds == ["clock", "program_change", "note_on"]


def test_a_repeat_sends_them_again():
    gig = Gig("clock", charted_take(SONG, [0, 1, 0, 1, 2]), song=SONG)
    gig.play_to_beat(5).press(Command.REPEAT_SECTION)
    assert programs(gig.play_to_beat(18)) == [(0, 1), (8, 1), (16, 2)]


def test_a_late_start_sends_those_of_the_present_section():
    song = charted_song("verse, 1 bar\nchorus, 11 bars", section_cues=CUES)
    gig = Gig("clock", charted_take(song, count_in=False), song=song).play_out()
    [(beat, program)] = programs(gig)
    assert (program, beat > 4) == (2, True)


def test_a_stop_ends_a_note():
    gig = Gig("clock", charted_take(SONG), song=SONG).play_to_beat(8)
    gig.press(Command.RESET)
    assert gig.play_out().kinds_but("clock")[-3:] == ["note_on", "note_off", "stop"]


def test_link_carries_none():
    assert not programs(Gig("link", charted_take(SONG), song=SONG).play_out())
