import random
import struct
from contextlib import suppress

import mido
import pytest

from beatsync_pi._engine.core import Drum
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.midi.drum_notes import stroke_of_note
from beatsync_pi._formats.midi.midi_file import MAX_MB, MidiFile

END = "00 FF2F00"


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "take").write_bytes(content)
        return MidiFile(tmp_path / "take")

    return read


def smf(*tracks, file_type=1, division=100):
    bodies = [bytes.fromhex(track) for track in tracks]
    header = struct.pack(">4sIHHH", b"MThd", 6, file_type, len(tracks), division)
    return header + b"".join(b"MTrk" + struct.pack(">I", len(body)) + body for body in bodies)


def notes(file):
    return [(round(seconds, 6), number) for seconds, number, _ in file.notes()]


def test_agrees_with_mido_on_many_tracks_and_tempo_changes(tmp_path):
    rng = random.Random(0)
    makers = [
        lambda: mido.Message("note_on", channel=3, note=36, velocity=rng.randrange(2) * 90),
        lambda: mido.Message("note_off", channel=3),
        lambda: mido.Message("program_change"),
        lambda: mido.Message("aftertouch"),
        lambda: mido.Message("pitchwheel", pitch=99),
        lambda: mido.Message("sysex", data=[1] * 200),
        lambda: mido.MetaMessage("set_tempo", tempo=rng.randrange(300_000, 900_000)),
    ]
    tracks = [
        mido.MidiTrack(rng.choice(makers)().copy(time=rng.randrange(20_000)) for _ in range(300))
        for _ in range(3)
    ]
    reference = mido.MidiFile(tracks=tracks)
    reference.save(tmp_path / "take.mid")
    now_s, expected_s = 0, []
    for message in reference:
        now_s += message.time
        if message.type == "note_on" and message.velocity:
            expected_s.append(now_s)
    file = MidiFile(tmp_path / "take.mid")
    assert [note.seconds for note in file.notes()] == pytest.approx(expected_s)
    assert file.duration_s == pytest.approx(reference.length)
    assert not file.truncated


def test_running_status_outlasts_a_key_signature_that_does_not_exist(read):
    file = read(smf("00 992440  32 2400  00 FF5902 7F7F  32 2640" + END, file_type=0))
    assert notes(file) == [(0, 36), (0.5, 38)]


def test_of_a_whole_band_only_the_drum_channel_is_played(read):
    assert notes(read(smf("00 912440" + END, "64 992640" + END))) == [(0.5, 38)]


def test_smpte_time_takes_no_notice_of_tempo(read):
    file = read(smf("00 FF5103 0F4240  64 992440" + END, division=0xE728))  # 25 by 40 a second
    assert notes(file) == [(0.1, 36)]


def test_a_makers_own_chunk_is_passed_over(read):
    content = smf("64 992440" + END)
    assert notes(read(content[:14] + b"XFIH\0\0\0\2ab" + content[14:])) == [(0.5, 36)]


@pytest.mark.parametrize("lost_bytes", [4, 5, 6])
def test_a_truncated_file_keeps_its_notes(read, lost_bytes):
    file = read(smf("00 992440  64 2640  64 2440" + END)[:-lost_bytes])
    assert file.truncated
    assert notes(file)[:2] == [(0, 36), (0.5, 38)]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (smf(END)[:10], "truncated"),
        (smf(END, file_type=2), "type 2"),
        (smf(END, division=0), "unit of time"),
        (smf(END, division=0x8001), "unit of time"),
        (smf("FFFFFF7F 992440" + END), "over 24 hours"),
    ],
)
def test_refusals(read, content, cause):
    with pytest.raises(UserError, match=cause):
        read(content)


def test_the_size_limit(read):
    with pytest.raises(UserError, match=f"over {MAX_MB} MB"):
        read(smf(END) + bytes(MAX_MB * 10**6))


def test_any_damage_leaves_notes_in_order_or_a_plain_error(read):
    rng = random.Random(0)
    whole = smf("00 FF5103 07A120" + END, "00 992440" + "10 2640" * 10 + "00 F00201F7" + END)
    for _ in range(500):
        content = bytearray(whole)
        for _ in range(3):
            content[rng.randrange(4, len(content))] = rng.randrange(256)
        with suppress(UserError):
            times_s = [note.seconds for note in read(content).notes()]
            assert times_s == sorted(times_s)


@pytest.mark.parametrize(
    ("note", "drum"),
    [(35, Drum.KICK), (37, Drum.SNARE), (22, Drum.CYMBAL), (26, Drum.CYMBAL), (58, Drum.TOM)],
)
def test_drum_notes(note, drum):
    assert stroke_of_note(1.5, note, 127) == (1.5, drum, 1.0)


def test_notes_that_are_not_strokes():
    assert stroke_of_note(0, 36, 0) is None
    assert stroke_of_note(0, 90, 100) is None
