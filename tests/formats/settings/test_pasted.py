import pytest

from beatsync_pi._engine.errors import UserError
from beatsync_pi._formats.settings.pasted import read_pasted

BOTH = [("Café Noir", 124, "4/4"), ("Slow One", 58.5, "6/8")]


def songs(text):
    return [(song.name, song.bpm, str(song.meter or "4/4")) for song in read_pasted(text).songs]


@pytest.mark.parametrize(
    "text",
    [
        "1. Café Noir - 124\n2) Slow One (6/8, 58.5 bpm)",
        "\ufeffSet 1:\r\n• Cafe\u0301 Noir @124\r\n-\r\nENCORE\r\n- [ ] Slow One 58,5BPM 6/8\r\n",
        "\t•\tCafé\u00a0Noir \u2013 124\n\t•\tSlow One, 58.5, 6/8",
        "1\tCafé Noir\tAm\t124\t3:45\n2\tSlow One\tG\t58,5\t6/8\n\t\t\t\n",
        "Friday\t\t\nArtist\tBPM\tSong\tTime sig\nUs\t124\tCafé Noir\t\nUs\t58.5\tSlow One\t6/8",
        'Title;Tempo;Meter\n"Café Noir";124;4/4\nSlow One;58,5;6/8',
        'Café Noir,124,\n"Slow One","58,5",6/8',
        "| Song | BPM | Meter |\n|---|---|---|\n| Café Noir | 124 | - |\n| Slow One | 58.5 | 6/8 |",
        'Song,BPM,Meter\n"Café\tNoir",124,4/4\nSlow One,58.5,6/8\nTotal,182.5,',
        "Café Noir     124\nSlow One      58.5   6/8",
    ],
)
def test_lists_as_people_keep_them(text):
    assert songs(text) == BOTH


def test_names_keep_their_own_numbers_and_marks():
    names = ["Route 66", "1979", "99 Luftballons", "Blink-182", "Hello, Goodbye", "5.15", "Title"]
    names += [
        "25 or 6 to 4",
        "(I Can't Get No) Satisfaction",
        '"Heroes"',
        "Part (2)",
        "10:15 Night",
    ]
    names += ["Set Me Free", "Breakdown", "867-5309", "夜に駆ける", "<b>Loud</b>", "Psalm 23:100"]
    assert songs("\n".join(names)) == [(name, None, "4/4") for name in names]
    assert songs("Route 66 - 140\nOne (live) (90)") == [
        ("Route 66", 140, "4/4"),
        ("One (live)", 90, "4/4"),
    ]


def test_what_is_left_out_is_said():
    pasted = read_pasted("Song\tBPM\tMeter\nSet 2\nFast\t300\t3/4\nWaltz\t90\t4-Mar\n\t100\n")
    assert [(song.name, song.bpm) for song in pasted.songs] == [("Fast", None), ("Waltz", 90)]
    causes = ["heading", "from 40 to 240", "made a date", "name is missing"]
    assert all(cause in note for cause, note in zip(causes, pasted.notes, strict=True))


@pytest.mark.parametrize("text", ["One\n" * 501, "One\n" * 50_000, " ," * 50_000], ids=len)
def test_too_much_is_refused(text):
    with pytest.raises(UserError, match="500"):
        read_pasted(text)


@pytest.mark.parametrize(
    "text",
    [
        "Id,Title,Arrangement 1 Name,Arrangement 1 BPM,Arrangement 1 Meter\n"
        "101,Café Noir,Default,124,4/4\n102,Slow One,Default,58.5,6/8",
        "Track,Title,Time,Tempo\n1,Café Noir,4/4,124\n2,Slow One,6/8,58.5",
        "Titre;Durée;Tempo;Mesure\nCafé Noir;3:45;124;4/4\nSlow One;4:10;58,5;6/8",
        "Café Noir {124 BPM}\nSlow One {58.5 BPM, 6/8}",
        "Café Noir - G - 124 bpm - Sam sings\nSlow One 6/8 58.5 capo 2",
        "1 Café Noir | 124 | 4:55\n2 Slow One | F#m | 58.5 | 6/8",
        "01 - Café Noir (124) key of Bb\n02 - Slow One, Tempo: 58.5, 6/8",
        "124 bpm - Café Noir\nSlow One - 6/8 time - 58.5",
        "124\tCafé Noir\n58.5\tSlow One\t6/8",
    ],
)
def test_exports_and_further_details(text):
    assert read_pasted(text).notes == []
    assert songs(text) == BOTH


@pytest.mark.parametrize("name", ["22", "1979", "7 Bridges", "Route 66", "Plan B", "Blink-182"])
@pytest.mark.parametrize("form", ["{} - 104", "{}\tOurs\t104", "{} 104 bpm", "{}, 104, capo 7"])
def test_names_with_numbers(name, form):
    assert songs(form.format(name)) == [(name, 104, "4/4")]


@pytest.mark.parametrize(
    "line",
    ["Bus 124", "Bus - fast", "Bus 120-130 bpm", "Bus\t90\t120", "Bus - 99 Balloons", "Bus - 300"],
)
def test_a_tempo_that_is_not_understood_is_pointed_out(line):
    (song,), (note,) = read_pasted(line)
    assert song.bpm is None
    assert "Bus" in note
