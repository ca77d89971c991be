import pytest
from support.pedalboard import Pedalboard

from beatsync_pi._box.protocol import HeardNote, SetDrumNotes
from beatsync_pi._formats.midi.drum_notes import DrumNotes
from beatsync_pi._formats.settings import load_settings

SETTINGS = '[midi_drums]\nport = "TD-17"  # ours\n'


@pytest.fixture
def kit(tmp_path):
    (tmp_path / "settings.toml").write_text(SETTINGS)
    return Pedalboard(tmp_path, inputs=0)


def soundcheck(board, kick, snare, hat=()):
    """Each pad sends its notes in turn. A note may come with its velocity."""
    board.order("soundcheck")
    for name, notes in {"KICK": kick, "SNARE": snare, "HI-HAT": hat}.items():
        assert board.status.prompt.headline == f"HIT {name}"
        for note in notes:
            note, velocity = note if isinstance(note, tuple) else (note, 100)
            board.panel.hear(HeardNote(board.now_s, note, velocity))
            board.wait(0.2)
        while board.status.prompt.headline in (f"HIT {name}", "NOW REST"):
            board.wait(0.1)
    return board.status.prompt.lines


def stored(board):
    return load_settings(board.folder).content.drum_notes


def test_notes_are_learned_stored_and_put_to_use_at_once(kit):
    lines = soundcheck(kit, [33] * 4, [31, 34] * 2, [8] * 5)
    assert lines == ("Kick learned", "Snare learned", "Hi-hat learned")
    assert stored(kit) == DrumNotes((33,), (31, 34), (8,))
    assert SetDrumNotes(stored(kit)) in kit.requests
    assert (kit.folder / "settings.toml").read_text().startswith(SETTINGS)


def test_a_general_midi_kit_needs_no_hi_hat_and_changes_nothing(kit):
    assert soundcheck(kit, [36] * 4, [38] * 4) == ("Kick good", "Snare good", "Hi-hat not heard")
    assert kit.outcome.ok
    assert (kit.folder / "settings.toml").read_text() == SETTINGS


def test_a_new_zone_joins_those_that_were_known(kit):
    soundcheck(kit, [36] * 4, [38, 91] * 2)
    assert stored(kit) == DrumNotes(snare=(37, 38, 39, 40, 91))


def test_slips_crosstalk_and_the_feet_are_not_learned(kit):
    soundcheck(kit, [33] * 4, [31, (48, 20)] * 4 + [33, 33, 49], [8, 44] * 4)
    assert stored(kit) == DrumNotes((33,), (31,), (8,))


@pytest.mark.parametrize(
    ("kick", "snare", "cause"),
    [([], [31] * 4, "kick is dead"), ([33] * 4, [33] * 4, "both send note 33")],
)
def test_a_problem_is_named_and_nothing_is_learned(kit, kick, snare, cause):
    soundcheck(kit, kick, snare)
    assert not kit.outcome.ok
    assert cause in kit.outcome.lines[-1]
    assert stored(kit) == DrumNotes()


def test_notes_that_cannot_be_stored_are_used_and_said_not_to_be(kit):
    (kit.folder / "settings.toml").write_text("[midi")
    soundcheck(kit, [33] * 4, [38] * 4)
    assert kit.status.prompt.headline == "NOT SAVED"
    assert SetDrumNotes(DrumNotes((33,))) in kit.requests
