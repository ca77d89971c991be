import random
from dataclasses import replace
from fractions import Fraction

import pytest
from support.parts import STYLES, invented_drummer, shares_in_place

from beatsync_pi._engine.core import Drum, Meter, Stroke
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.notation import drum_track, musicxml, transcribe
from beatsync_pi._studio.simulation.drummer import Drummer, PatternNote
from beatsync_pi._studio.simulation.patterns import (
    FILLS,
    ROCK,
    SHUFFLE,
    SHUFFLE_FILLS,
    SIX_EIGHT,
    SIX_EIGHT_FILLS,
)

KICK, SNARE = Drum.KICK, Drum.SNARE
FOUR = Meter()


def part_of(hits, bpm=120, bars=1, meter=FOUR):
    """Hits are (beats from the first downbeat, drum, strength), or just the beats of a snare."""
    hits = [hit if isinstance(hit, tuple) else (hit, SNARE, 0.8) for hit in hits]
    strokes = [Stroke(20 + beats * 60 / bpm, drum, strength) for beats, drum, strength in hits]
    beats_s = [20 + beat * 60 / bpm for beat in range(bars * meter.beats_per_bar + 1)]
    return transcribe(strokes, beats_s, meter)


def places(part):
    return [note.place for note in part.notes]


@pytest.mark.parametrize(
    ("groove", "fills", "meter", "bpm"),
    [
        *((ROCK, FILLS, FOUR, bpm) for bpm in (60, 120, 200)),
        *((SHUFFLE, SHUFFLE_FILLS, FOUR, bpm) for bpm in (70, 200)),
        *((SIX_EIGHT, SIX_EIGHT_FILLS, Meter.parse("6/8"), bpm) for bpm in (50, 110)),
    ],
)
def test_the_simulated_drummer_is_written_in_place_at_15_ms(groove, fills, meter, bpm):
    drummer = Drummer(groove, lambda beat: bpm + beat / 20, 32, meter, fills, phrase_bars=4)
    in_context, _ = shares_in_place(replace(drummer, timing_noise_s=0.015), seed=bpm)
    assert in_context >= 0.97


@pytest.mark.parametrize("style", STYLES)
def test_so_are_invented_grooves_and_fills(style):
    in_context, _ = shares_in_place(invented_drummer(STYLES[style], 110, seed=7), seed=7)
    assert in_context >= 0.95


@pytest.mark.parametrize(("usual", "written"), [(3 / 4, "3/4"), (2 / 3, "2/3")])
def test_other_bars_decide_a_stroke_between_a_sixteenth_and_a_triplet(usual, written):
    hits = [4 * bar + 1 + (0.71 if bar == 4 else usual) for bar in range(8)]
    assert {place % 1 for place in places(part_of(hits, bars=8))} == {Fraction(written)}


@pytest.mark.parametrize("offbeat", [1 / 4, 1 / 3, 2 / 3, 3 / 4])
@pytest.mark.parametrize("bpm", [160, 200])
def test_timing_alone_tells_the_feel_of_a_fast_groove_with_one_offbeat(offbeat, bpm):
    groove = [
        *(PatternNote(beat, SNARE) for beat in range(4)),
        *(PatternNote(beat + offbeat, KICK) for beat in range(3)),
    ]
    in_context, _ = shares_in_place(Drummer(groove, lambda beat: bpm, timing_noise_s=0.015), seed=1)
    assert in_context >= 0.95


def test_a_song_may_change_its_feel():
    offbeats = [3 / 4] * 14 + [0.71, 3 / 4] + [2 / 3] * 14 + [0.71, 2 / 3]
    part = part_of([beat + offbeat for beat, offbeat in enumerate(offbeats)], bars=8)
    assert [place % 1 for place in places(part)] == [Fraction(3, 4)] * 16 + [Fraction(2, 3)] * 16


def test_a_light_swing_is_written_one_way_throughout():
    rng = random.Random(1)
    hits = [beat + rng.gauss(offbeat, 0.02) for beat in range(64) for offbeat in (0, 0.59)]
    assert len({place % 1 for place in places(part_of(hits, bpm=100, bars=16))}) == 2


@pytest.mark.parametrize(
    ("meter", "bpm", "runs"),
    [("4", 80, (4, 3, 6, 8)), ("5", 60, (8, 1, 6, 2, 3)), ("12/8", 50, (3, 6, 9, 12))],
)
def test_each_beat_has_its_own_division(meter, bpm, runs):
    meant = [beat + Fraction(step, run) for beat, run in enumerate(runs) for step in range(run)]
    assert places(part_of(map(float, meant), bpm, meter=Meter.parse(meter))) == meant


def test_thirty_seconds_are_not_written_at_a_tempo_too_fast_for_them():
    part = part_of([step / 8 for step in range(32)], bpm=200)
    assert {place.denominator for place in places(part)} <= {1, 2, 3, 4}


def test_a_stroke_early_for_a_beat_is_on_it_unless_another_is():
    assert places(part_of([0.9, 2])) == [1, 2]
    assert places(part_of([0.89, 1.08], bpm=200)) == [Fraction(3, 4), 1]


def test_a_flam_across_the_bar_line_and_a_drag_are_single_notes():
    hits = [(1.86, SNARE, 0.3), (1.93, SNARE, 0.3), 2, (3.95, SNARE, 0.4), 4.01, 6]
    part = part_of(hits, bars=2)
    assert [(note.place, len(note.graces)) for note in part.notes] == [(2, 2), (4, 1), (6, 0)]
    assert all(note.stroke.strength == 0.8 for note in part.notes)


def test_kick_and_snare_nearly_together_are_no_flam():
    part = part_of([(0.97, KICK, 0.4), 1.02])
    assert [(note.place, note.graces) for note in part.notes] == [(1, ()), (1, ())]


def test_bounces_doubled_notes_and_other_drums_are_left_out():
    hits = [(0, KICK, 0.8), (0.13, KICK, 0.2), (1, SNARE, 0.5), (1.002, SNARE, 0.8), 3, 3]
    part = part_of([*hits, (2, Drum.TOM, 0.8), (2.5, Drum.CYMBAL, 0.8)])
    assert places(part) == [0, 1, 3]
    assert all(note.stroke.strength == 0.8 and not note.graces for note in part.notes)


def test_a_rushed_count_in_and_a_late_ending_are_kept_but_not_what_is_far_outside():
    part = part_of([-20, -3.85, -2.89, -1.93, -0.97, 0, 4, 6.1, 30])
    assert places(part) == [-4, -3, -2, -1, 0, 4, 6]
    assert part.bars_bpm == pytest.approx([120, 120])


def test_a_stroke_early_for_the_beat_after_the_last_opens_a_bar():
    part = part_of([11.99])
    assert places(part) == [12]
    assert part.bars_bpm == pytest.approx([120] * 4)


def test_silence_is_empty_bars():
    part = part_of([], bars=3)
    assert part.notes == ()
    assert len(part.bars_bpm) == 3


@pytest.mark.parametrize("beats_s", [[], [1], [1, 1], [2, 1], [1, float("nan")]])
def test_beats_that_make_no_grid_are_refused(beats_s):
    with pytest.raises(UserError, match="at least two beats"):
        transcribe([Stroke(1, KICK, 1)], beats_s, FOUR)


@pytest.mark.parametrize("meter", ["2", "7", "9/8"])
@pytest.mark.parametrize("strokes_per_beat", [1, 8, 150])
def test_any_strokes_at_all_give_a_part_that_can_be_written(meter, strokes_per_beat):
    rng = random.Random(strokes_per_beat)
    hits = [
        (rng.uniform(-3, 9), rng.choice([KICK, SNARE]), rng.random())
        for _ in range(12 * strokes_per_beat)
    ]
    part = part_of(hits, bpm=70, meter=Meter.parse(meter))
    written = [(note.place, note.stroke.drum) for note in part.notes]
    assert written == sorted(set(written))
    assert musicxml(part, "").count(b"<unpitched>") >= len(written) > 0
    assert min(message.time for message in drum_track(part, 96, 960)) >= 0


def marks(groove, strength_noise):
    """Each played note with what it was marked as."""
    drummer = Drummer(groove, lambda beat: 100, 32, count_in=False, strength_noise=strength_noise)
    played = drummer.play(3)
    meant = dict(zip(played.strokes, played.notes, strict=True))
    notes = transcribe(played.strokes, played.beats_s, FOUR).notes[:-1]  # less the final kick
    return [(meant[note.stroke], note) for note in notes]


def test_ghost_notes_are_found_and_a_backbeat_is_no_accent():
    for meant, note in marks(ROCK, strength_noise=0.05):
        assert note.ghost == (meant.strength < 0.5)
        assert not note.accent


def test_accents_in_a_run_are_found():
    run = [PatternNote(step / 4, SNARE, strength=0.65 if step % 3 else 0.95) for step in range(15)]
    for meant, note in marks(run, strength_noise=0.025):
        assert (note.accent, note.ghost) == (meant.strength > 0.9, False)


@pytest.mark.parametrize("strength", [0.2, 0.5, 0.85])
@pytest.mark.parametrize("strength_noise", [0, 0.04, 0.08])
def test_a_level_player_has_next_to_no_marks_however_quiet_or_uneven(strength, strength_noise):
    level = [PatternNote(step / 2, SNARE, strength=strength) for step in range(8)]
    marked = [note.ghost or note.accent for _, note in marks(level, strength_noise)]
    assert sum(marked) <= 0.01 * len(marked)


def test_a_quiet_verse_and_a_crescendo_have_no_marks():
    strengths = [0.9] * 16 + [0.3] * 16 + [0.3 + 0.04 * step for step in range(16)] + [0.9] * 16
    part = part_of([(beat, SNARE, each) for beat, each in enumerate(strengths)], bars=16)
    assert len(part.notes) == 64
    assert not any(note.ghost or note.accent for note in part.notes)
