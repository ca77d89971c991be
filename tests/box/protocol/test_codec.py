import pytest

from beatsync_pi._box.protocol import (
    REPORTS,
    REQUESTS,
    EngineStatus,
    Fault,
    FaultKind,
    HeardStroke,
    InputStatus,
    OutputStatus,
    Press,
    ProtocolError,
    Rejoin,
    SetOffset,
    SetSong,
)
from beatsync_pi._engine.core import Command, Core, CueKind, Drum, Meter, MidiCue, Song, StartMode

SONG = SetSong(
    Song(Meter.parse("6/8"), 72, StartMode.LISTEN),
    'Café "live"\nencore',
    3,
    (MidiCue(CueKind.PROGRAM, 17),),
)


@pytest.mark.parametrize(
    "sent", [Press(Command.NUDGE_BACK, 12.5), SONG, Rejoin(), SetOffset(0, -8)]
)
def test_a_request_arrives_as_it_was_sent_on_one_line(sent):
    line = REQUESTS.encode(sent)
    assert line.count(b"\n") == 1
    assert REQUESTS.decode(line) == sent


def test_reports_arrive_as_they_were_sent():
    status = EngineStatus(
        1.5,
        Core(Song(), 48_000, 2).status,
        SONG,
        (Fault(FaultKind.PICKUP, "Kick pickup silent"),),
        (InputStatus(0.5, clipping=False, dead=True),),
        (OutputStatus("usb", True, -4, None, needs_rejoin=False),),
    )
    for sent in (status, HeardStroke(2, Drum.SNARE, 0.5, (0.1, 0.7))):
        assert REPORTS.decode(REPORTS.encode(sent)) == sent


@pytest.mark.parametrize(
    "line",
    [
        b"",
        b"\xff\xfe\x00",
        b"[]",
        b"[" * 5000,
        b'{"Launch":{}}',
        b'{"Rejoin":3}',
        b'{"Rejoin":{"now":true}}',
        b'{"Press":{"command":"arm"}}',
        b'{"Press":{"command":"fly","monotonic_s":1}}',
        b'{"Press":{"command":"arm","monotonic_s":NaN}}',
        b'{"Press":{"command":"arm","monotonic_s":1' + b"0" * 400 + b"}}",
        b'{"SetOffset":{"output":true,"offset_ms":1}}',
        b'{"SetSong":{"song":{"expected_bpm":900}}}',
    ],
    ids=lambda line: repr(line[:50]),
)
def test_anything_else_is_refused(line):
    with pytest.raises(ProtocolError):
        REQUESTS.decode(line)
