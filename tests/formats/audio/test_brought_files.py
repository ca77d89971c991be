import shlex
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import soundfile
from scipy.signal import resample_poly

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.inputs import kind_of
from beatsync_pi._formats.text import decode_text, stray_byte_note
from beatsync_pi._studio.replay.opening import open_recording

COVER_ART = b"ID3\3\0\0\0\x10\0\0" + bytes(16 << 14)


@pytest.mark.parametrize("tag", [b"", COVER_ART], ids=len)
@pytest.mark.parametrize("mode", ["CONSTANT", "VARIABLE"])
def test_mp3_keeps_its_times(tmp_path, tag, mode):
    path = tmp_path / "memo.mp3"
    soundfile.write(path, click(), 48_000, compression_level=0.3, bitrate_mode=mode)
    path.write_bytes(tag + path.read_bytes())
    assert_click_is_in_place(path)


@pytest.mark.parametrize("codec", ["VORBIS", "OPUS"])
def test_ogg_keeps_its_times(tmp_path, codec):
    soundfile.write(tmp_path / "memo.ogg", click(), 48_000, codec)
    assert_click_is_in_place(tmp_path / "memo.ogg")


def test_mp3_that_states_no_length_is_read_to_its_end(tmp_path):
    path, sound = tmp_path / "memo.mp3", np.zeros(480_000)
    sound[:48_000] = np.random.default_rng(0).uniform(-0.5, 0.5, 48_000)
    soundfile.write(path, sound, 48_000, compression_level=0.3, bitrate_mode="VARIABLE")
    content = path.read_bytes()
    path.write_bytes(content[content.index(b"\xff\xfb", 4) :])
    recording = open_recording(path)
    assert sum(map(len, recording.blocks())) == pytest.approx(len(sound), abs=2400)
    assert recording.damage() is None


def click():
    return 0.8 * np.sinc((np.arange(96_000) - 60_000) / 4)


def assert_click_is_in_place(path):
    recording = open_recording(path)
    heard = np.concatenate(list(recording.blocks()))
    assert (len(heard), heard.argmax()) == pytest.approx((96_000, 60_000), abs=2)
    assert recording.damage() is None


@pytest.mark.parametrize(
    ("rate_hz", "new_hz"), [(8000, 32_000), (16_000, 32_000), (176_400, 88_200), (192_000, 96_000)]
)
def test_resampling_has_no_seams_and_no_delay(tmp_path, rate_hz, new_hz):
    noise = np.random.default_rng(0).uniform(-0.5, 0.5, (32_778, 2))
    soundfile.write(tmp_path / "take.wav", noise, rate_hz, "FLOAT")
    recording = open_recording(tmp_path / "take.wav")
    whole = resample_poly(noise, *Fraction(new_hz, rate_hz).as_integer_ratio())
    assert (recording.rate_hz, recording.frames) == (new_hz, len(whole))
    np.testing.assert_allclose(np.concatenate(list(recording.blocks())), whole, atol=1e-5)


@pytest.mark.parametrize("head", [b"\0\0\0\x1cftypM4A ", b"\xff\xf1P", b"\x1a\x45\xdf\xa3"])
def test_other_formats_get_a_command(tmp_path, monkeypatch, head):
    monkeypatch.chdir(tmp_path)
    Path("-it's $5.m4a").write_bytes(head)
    with pytest.raises(UserError) as refusal:
        kind_of(Path("-it's $5.m4a"))
    words = shlex.split(str(refusal.value).partition("with: ")[2])
    assert words == ["ffmpeg", "-i", "./-it's $5.m4a", "-vn", "./-it's $5.wav"]


def test_stray_bytes_spare_the_good_text():
    text = decode_text("Über\n".encode() + b"Caf\xe9 Ol\xe9").text
    assert text.startswith("Über")
    assert "line 2" in stray_byte_note(text)
