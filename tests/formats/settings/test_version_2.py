"""Files of version 2 open whole, for ever."""

import shutil
from pathlib import Path

from beatsync_pi._engine.core import CueKind, Meter, MidiCue, SectionCue, Tracker
from beatsync_pi._formats.settings import After, ListedSong, Trigger, load_set_list, load_settings

VERSION_2 = Path(__file__).parent / "version_2"


def test_the_set_list(tmp_path):
    shutil.copytree(VERSION_2, tmp_path, dirs_exist_ok=True)
    first, second, third = load_set_list(tmp_path).content.songs
    assert first == ListedSong(
        "Café Noir",
        chart="Café Noir.mid",
        learnt="Café Noir.learnt",
        follow_form=True,
        after=After.SEGUE,
        program=3,
        cue=(MidiCue(CueKind.CONTROLLER, 0, 1), MidiCue(CueKind.NOTE, 60, 100, 15)),
        section_cues=(
            SectionCue("Chorus", MidiCue(CueKind.PROGRAM, 4)),
            SectionCue("Chorus", MidiCue(CueKind.CONTROLLER, 20, 0, 1)),
            SectionCue("Verse 2", MidiCue(CueKind.NOTE, 36)),
        ),
    )
    assert (str(second.meter), second.count, second.after) == ("7/8", 4, After.NEXT)
    assert second.daw_cues == (MidiCue(CueKind.SONG_SELECT, 127),)
    assert second.daw_start_tick == 24 * (64 * 4 + 32 * 3)
    assert second.section_cues == (SectionCue("Outro", MidiCue(CueKind.PROGRAM, 0)),)
    assert third == ListedSong("Encore", Meter(5, in_eighths=True))


def test_the_settings():
    settings = load_settings(VERSION_2, keep_copy=False).content
    assert settings.tracker is Tracker.DAVIES
    drums, controller = settings.midi_drums, settings.controller
    assert (drums.kick_notes, drums.snare_notes, drums.hat_notes) == ((33,), (31, 34), (78,))
    assert (controller.hold_tempo, controller.repeat_section, controller.next_section) == (
        Trigger("cc", 81),
        Trigger("note", 61),
        Trigger("program", 1),
    )
    assert (settings.sounds.kick_db[0], settings.sounds.snare_db[-1]) == (-3, -20.5)
