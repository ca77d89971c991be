import pytest
from support.takes import write_audio, write_midi

from beatsync_pi._engine.core import Drum, Stroke
from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.annotations import read_annotations

BEATS_S = [59.0, 59.525, 60.05, 60.575, 61.1]


def rows(form):
    return "".join(
        form.format(t=t, comma=f"{t:g}".replace(".", ","), n=n % 4 + 1, m=int(t // 60), s=t % 60)
        + "\n"
        for n, t in enumerate(BEATS_S)
    )


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "beats").write_bytes(text.encode(encoding))
        return read_annotations(tmp_path / "beats")

    return read


LAYOUTS = {
    "one a line": rows("{t:g}"),
    "numpy": rows("{t:.18e}"),
    "beat numbers": rows("  {t} {n}"),
    "beat numbers first": rows("{n},{t}"),
    "bar.beat first": rows("1.{n}\t{t}"),
    "Sonic Visualiser": "TIME,LABEL\n" + rows('{t:.9f},"1.{n}"'),
    "Audacity": rows("{t}\t{t}\tverse, take 2\n\\\t100.0\t200.0"),
    "Audacity in German": rows("{comma}\t{comma}\t{n}"),
    "decimal commas": rows("{comma}"),
    "semicolons": "sep=;\nZeit;Schlag\n" + rows("{comma};{n}") + ";\n;\n",
    "quoted decimal commas": rows('"{comma}",{n}'),
    "empty first column": rows("\t{t}\t{n}"),
    "minutes": rows("{m}:{s:06.3f}"),
    "title and comments": "My song\n\n# 4/4\n" + rows("{t}  # beat {n}\n// checked"),
    "two layers": rows("{t},beat") + rows("{t},bar"),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(read, layout):
    assert read(LAYOUTS[layout]) == pytest.approx(BEATS_S)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(read, encoding, newline):
    assert read(rows("{t}\tcafé").replace("\n", newline), encoding) == BEATS_S


def test_midi_notes_are_beats_and_a_chord_is_one(tmp_path):
    chords = [Stroke(t, drum, 1) for t in BEATS_S for drum in (Drum.KICK, Drum.CYMBAL)]
    path = write_midi(tmp_path / "beats.txt", chords, channel=0)
    assert read_annotations(path) == pytest.approx(BEATS_S, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is empty"),
        ("time\n", "no line that begins with a time"),
        ("0.5\n1.0\n", "too few"),
        (rows("{t}") + "oops\n", "line 6: 'oops'"),
        (rows("{t}") + "nan\n", "line 6"),
        (rows("{t}") + "1e999\n", "line 6"),
        ("time,beat\nn/a,4\n" + rows("{t},{n}"), "line 2"),
        ("#N/A,4\n" + rows("{t},{n}"), "line 1"),
        (rows("{t},{n}") + ",2\n", "line 6"),
        ("-0.5\n" + rows("{t}"), "line 1"),
        ("500\n1000\n1500\n2000\n", "timed in seconds"),
        ("1,1\n2,2\n3,3\n4,4\n5,1\n", "one number or two"),
        ("PK\3\4\0\0\0x", "neither text nor"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(UserError, match=cause):
        read(text)


def test_audio_in_their_place(tmp_path):
    with pytest.raises(UserError, match="is audio"):
        read_annotations(write_audio(tmp_path / "take.wav"))


AUDITION = "Name\tStart\tDuration\tTime Format\tType\tDescription\n"
PRO_TOOLS = (
    "SESSION NAME:\tSong\nSAMPLE RATE:\t48000.000000\n\nM A R K E R S  L I S T I N G\n"
    "#   \tLOCATION \tTIME REFERENCE \tUNITS \tNAME\n"
)
EXPORTS = {
    "Audition": AUDITION + rows("Marker {n}\t{m}:{s:06.3f}\t0:00.000\tdecimal\tCue\t"),
    "in samples": AUDITION + "".join(f"M\t{t * 48000:.0f}\t0\t48000 Hz\tCue\n" for t in BEATS_S),
    "REAPER": "#,Name,Start,End,Length\n" + rows('M{n},"a, b",{m}:{s:06.3f},,'),
    "Pro Tools": PRO_TOOLS + "".join(f"1\t0:59\t{t * 48000:.0f}\tSamples\tx\n" for t in BEATS_S),
    "milliseconds": "beat;Time (ms)\n" + "".join(f"1;{t * 1000:.0f}\n" for t in BEATS_S),
    "label first": "label,beat,time\n" + rows("verse,{n},{t}") + "Total,11,300.25\n",
    "no titles": "big chorus\t59.0\n" + rows("verse\t{t}"),
}


@pytest.mark.parametrize("export", EXPORTS)
def test_marker_exports(read, export):
    assert read(EXPORTS[export]) == pytest.approx(BEATS_S)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("#,Name,Start\n" + rows("M{n},,1.{n}.00"), "bars and beats"),
        (AUDITION + rows("M\t1:{n}.00\t0\tBars and Beats"), "bars and beats"),
        (rows("1 {n} 1 1\tMarker\t0 1 0 0"), "bars and beats"),
        (rows("01:00:0{n}:12.40\tMarker"), "frame rate"),
    ],
)
def test_times_that_cannot_be_converted(read, text, cause):
    with pytest.raises(UserError, match=cause):
        read(text)
