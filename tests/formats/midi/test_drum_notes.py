import pytest

from beatsync_pi._engine.core import Drum
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.drum_notes import DrumNotes, parse_notes
from beatsync_pi._formats.settings import load_settings


def test_a_pads_own_notes_replace_its_usual_ones_and_leave_the_rest_of_the_kit():
    drums = DrumNotes(kick=(33, 38), hat=(8,)).drum_of_note
    assert [drums.get(note) for note in (33, 38, 36)] == [Drum.KICK, Drum.KICK, None]
    assert [drums.get(note) for note in (8, 42, 51)] == [Drum.CYMBAL, None, Drum.CYMBAL]
    assert (drums[40], drums[45]) == (Drum.SNARE, Drum.TOM)


def test_newer_notes_take_a_note_from_the_pad_that_had_it():
    older = DrumNotes(kick=(33,), snare=(31, 32))
    assert older.overridden_by(DrumNotes(kick=(31,))) == DrumNotes(kick=(31,), snare=(32,))


@pytest.mark.parametrize(
    "written", ["0,35", " 35 , 0,", "0 35", "0;35;35", [35, 0], ["0", "35"], "\uff10\uff0c35"]
)
def test_notes_are_read_however_they_are_listed(written):
    assert parse_notes(written) == (0, 35)


@pytest.mark.parametrize("written", ["C1", "128", "-1", "33.5", "33-35", True, {"a": 1}])
def test_anything_else_is_refused(written):
    with pytest.raises(UserError, match="0 to 127"):
        parse_notes(written)


def test_the_settings_give_notes_and_refuse_one_for_two_drums(tmp_path):
    text = '[midi_drums]\nport = "TD"\nkick_notes = [33, 35]\nsnare_notes = '
    (tmp_path / "settings.toml").write_text(text + "31")
    assert load_settings(tmp_path).content.drum_notes == DrumNotes((33, 35), (31,))
    (tmp_path / "settings.toml").write_text(text + "35")
    assert "line 4: note 35 is given to both kick and snare" in load_settings(tmp_path).warning
