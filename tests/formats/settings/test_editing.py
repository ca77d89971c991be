import os
from pathlib import Path

import pytest

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings import OutputSettings, load_settings
from beatsync_pi._formats.settings.editing import store_audio
from beatsync_pi._formats.settings.output_editing import store_offset

TEXT = (Path(__file__).parent / "version_1" / "settings.toml").read_text()


@pytest.fixture
def path(tmp_path):
    (tmp_path / "settings.toml").write_text(TEXT)
    return tmp_path / "settings.toml"


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252", "mac_roman"])
def test_only_the_value_changes(path, encoding):
    path.write_bytes(TEXT.encode(encoding))
    path.chmod(0o640)
    store_offset(path.parent, 0, "gadget", -31.5)
    assert path.read_bytes() == TEXT.replace("-12.5 #", "-31.5 #").encode(encoding)
    assert path.stat().st_mode & 0o777 == 0o640


@pytest.mark.parametrize(
    "text",
    [
        None,
        "# mine\n",
        "[Audio]\nKick_Gain_dB = 1\n[[OUTPUT]]\nOffset-ms = 2",
        "output = [{ port = 'gadget' }]\naudio = { kick = 1 }\n",
        "audio.kick = 1\n[[output]]\n[switches]\n",
    ],
)
def test_values_find_their_place_in_any_layout(tmp_path, text):
    if text:
        (tmp_path / "settings.toml").write_text(text)
    store_offset(tmp_path, 0, "gadget", -7)
    store_audio(tmp_path, {"kick_gain_db": 3})
    (tmp_path / "settings.toml").write_text("spoilt")
    kept = load_settings(tmp_path).content
    assert (kept.outputs, kept.audio.kick_gain_db) == ((OutputSettings(offset_ms=-7),), 3)


def test_a_value_that_could_not_be_read_back_is_refused(path):
    with pytest.raises(UserError, match="from -60 to 60"):
        store_audio(path.parent, {"kick_gain_db": 99})
    assert path.read_text() == TEXT


def test_the_old_file_stays_until_the_new_one_is_on_the_card(path, monkeypatch):
    def full_card(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full_card)
    with pytest.raises(UserError, match="No space left"):
        store_offset(path.parent, 0, "gadget", 1)
    assert (path.read_text(), list(path.parent.iterdir())) == (TEXT, [path])
