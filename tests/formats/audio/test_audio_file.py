import struct

import numpy as np
import pytest
import soundfile
from support.takes import cut_short, write_audio

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.audio.audio_file import AudioFile
from beatsync_pi._formats.inputs import Kind, kind_of

AUDIO = np.random.default_rng(0).integers(-(2**15), 2**15, (50_001, 2)) / 2**15
SUBTYPES = ["PCM_16", "PCM_24", "PCM_32", "FLOAT", "DOUBLE"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "take.raw"  # a suffix that would mislead libsndfile


def assert_reads_whole(path, audio=AUDIO):
    assert kind_of(path) is Kind.AUDIO
    file = AudioFile(path)
    np.testing.assert_array_equal(np.concatenate(list(file.blocks())), audio)
    assert not file.truncated


def patch(path, marker, offset, value):
    content = bytearray(path.read_bytes())
    start = content.index(marker) + offset
    content[start : start + len(value)] = value
    path.write_bytes(content)


def chunk(name, body):
    return name + struct.pack("<I", len(body)) + body + bytes(len(body) % 2)


@pytest.mark.parametrize("kind", ["WAV", "WAVEX", "RF64", "AIFF"])
@pytest.mark.parametrize("subtype", SUBTYPES)
def test_every_sample_format_reads_alike(path, kind, subtype):
    assert_reads_whole(write_audio(path, AUDIO, subtype=subtype, kind=kind))


@pytest.mark.parametrize("subtype", ["PCM_16", "PCM_24"])
def test_flac(path, subtype):
    assert_reads_whole(write_audio(path, AUDIO, subtype=subtype, kind="FLAC"))


@pytest.mark.parametrize("kind", ["WAV", "AIFF"])
@pytest.mark.parametrize("subtype", [*SUBTYPES, "PCM_U8", "ULAW"])
def test_every_bit_agrees_with_libsndfile(tmp_path, kind, subtype):
    noise = np.random.default_rng(1).uniform(-1, 1, (999, 3))
    path = write_audio(tmp_path / "noise", noise, subtype=subtype, kind=kind)
    assert_reads_whole(path, soundfile.read(path, dtype="float32")[0])


def test_flac_that_does_not_state_its_length(path):
    patch(write_audio(path, AUDIO, kind="FLAC"), b"fLaC", 22, bytes(4))
    assert AudioFile(path).frames is None
    assert_reads_whole(path)


def test_flac_behind_an_id3_tag(path):
    flac = write_audio(path, AUDIO, kind="FLAC").read_bytes()
    path.write_bytes(b"ID3\3\0\0\0\0\1\2" + bytes(130) + flac)
    assert_reads_whole(path)


def test_metadata_around_the_samples_is_not_audio(path):
    wav = write_audio(path, AUDIO).read_bytes()
    before = chunk(b"JUNK", bytes(28)) + chunk(b"bext", bytes(603))
    body = b"WAVE" + before + wav[12:] + chunk(b"iXML", b"<BWFXML></BWFXML>")
    path.write_bytes(chunk(b"RIFF", body))
    assert_reads_whole(path)


@pytest.mark.parametrize("tail", [b"", chunk(b"LIST", b"INFO"), b"TAG" + b"x" * 125])
@pytest.mark.parametrize("padded", [True, False])
def test_an_odd_number_of_sample_bytes(path, tail, padded):
    wav = write_audio(path, AUDIO[:, :1], subtype="PCM_24").read_bytes()
    path.write_bytes((wav if padded else wav[:-1]) + tail)
    assert_reads_whole(path, AUDIO[:, :1])


@pytest.mark.parametrize("size", [0, 4800, 0x7FFFF000, 0x7FFFFFFF, 0xFFFFFFFF])
@pytest.mark.parametrize("subtype", SUBTYPES)
def test_wav_whose_recorder_never_wrote_the_final_size(path, size, subtype):
    write_audio(path, AUDIO, subtype=subtype)
    patch(path, b"RIFF", 4, struct.pack("<I", min(size + 36, 0xFFFFFFFF)))
    patch(path, b"data", 4, struct.pack("<I", size))
    assert_reads_whole(path)


def test_unfinished_rf64(path):
    patch(write_audio(path, AUDIO, kind="RF64"), b"ds64", 8, bytes(24))
    assert_reads_whole(path)


@pytest.mark.parametrize(
    ("subtype", "endian"), [("PCM_24", None), ("PCM_16", "LITTLE"), ("FLOAT", None)]
)
def test_unfinished_aiff(path, subtype, endian):
    write_audio(path, AUDIO, subtype=subtype, kind="AIFF", endian=endian)
    patch(path, b"COMM", 10, bytes(4))
    patch(path, b"SSND", 4, struct.pack(">I", 8))
    assert_reads_whole(path)


@pytest.mark.parametrize("kind", ["WAV", "RF64", "AIFF", "FLAC"])
def test_a_truncated_file_gives_what_it_has_and_says_so(path, kind):
    file = AudioFile(cut_short(write_audio(path, AUDIO, kind=kind), 0.8))
    audio = np.concatenate(list(file.blocks()))
    assert len(audio) > len(AUDIO) / 2
    np.testing.assert_array_equal(audio, AUDIO[: len(audio)])
    assert file.truncated


@pytest.mark.parametrize("kind", ["WAV", "RF64", "AIFF", "FLAC"])
def test_a_file_cut_in_its_header(path, kind):
    path.write_bytes(write_audio(path, AUDIO, kind=kind).read_bytes()[:30])
    with pytest.raises(UserError, match="truncated"):
        AudioFile(path)
