from dataclasses import replace

import pytest
from support.arranged import FORM, OTHER_SONG, beats_of, chart_of, run_of

from beatsync_pi._engine.core import Drum, Meter
from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.learning.rehearsals import rehearsals_of
from beatsync_pi._studio.report.observations import QuantisedNote

WHOLE = list(range(beats_of(FORM)))
CHART = chart_of(FORM)
WAYS = {
    "whole": WHOLE,
    "late": WHOLE[76:],
    "early": WHOLE[:110],
    "chorus again": WHOLE[:64] + WHOLE[32:],
    "no bridge": WHOLE[:128] + WHOLE[160:],
    "a beat short": WHOLE[:81] + WHOLE[82:],
    "two beats long": WHOLE[:110] + WHOLE[108:],
}


def assert_in_place(rehearsal, played):
    """A note's time tells its true place, at 24 slots a second."""
    assert all(round(24 * note.seconds) == note.slot for note in rehearsal.notes)
    taught = {beat for beat, has in enumerate(rehearsal.has_beat) if has}
    assert taught <= set(played)
    assert len(taught) >= len(set(played)) - 16
    assert [each is not None for each in rehearsal.periods_s] == list(rehearsal.has_beat)


def used(*runs):
    return [run.name for run in rehearsals_of(runs).used]


def reasons(*runs):
    return dict(rehearsals_of(runs).left_out)


@pytest.mark.parametrize("way", WAYS)
def test_a_take_teaches_its_right_bars_and_no_others(way):
    other = run_of(night=1, beats=WAYS[way], counted=way != "late")
    first, second = rehearsals_of([run_of(), other]).rehearsals
    assert all(first.has_beat)
    assert_in_place(second, WAYS[way])


@pytest.mark.parametrize("way", WAYS)
def test_the_take_that_fits_the_chart_is_the_reference_though_it_comes_second(way):
    first = run_of(night=1, beats=WAYS[way], counted=way != "late", chart=CHART)
    rehearsed = rehearsals_of([first, run_of(chart=CHART)])
    assert (rehearsed.chart, rehearsed.doubt) == (CHART, None)
    assert_in_place(rehearsed.rehearsals[0], WAYS[way])
    assert all(rehearsed.rehearsals[1].has_beat)


@pytest.mark.parametrize("counted", [False, True])
@pytest.mark.parametrize("way", ["late", "early", "a beat short", "two beats long"])
def test_with_no_chart_a_whole_and_steady_take_is_the_reference(way, counted):
    runs = [run_of(night=1, beats=WAYS[way], counted=counted), run_of()]
    first, second = rehearsals_of(runs).rehearsals
    assert_in_place(first, WAYS[way])
    assert second.has_beat == [True] * len(WHOLE)


def test_two_takes_outvote_one_that_goes_round_again():
    runs = [run_of(beats=WAYS["chorus again"]), run_of(night=1), run_of(night=2)]
    assert len(rehearsals_of(runs).chart.bars) == 49


def test_a_passage_that_the_song_lacks_teaches_nothing():
    jammed = run_of(FORM.replace("bridge", "solo:16 bridge"), night=1)
    _, rehearsal = rehearsals_of([run_of(), jammed]).rehearsals
    places = {note.slot // 12: round(2 * note.seconds - note.slot / 12) for note in rehearsal.notes}
    assert all(late == (0 if beat < 128 else 64) for beat, late in places.items())
    assert sum(rehearsal.has_beat) > 170


def test_one_groove_throughout_stays_on_the_plain_diagonal():
    runs = [run_of("verse:48", night) for night in range(3)]
    for rehearsal in rehearsals_of(runs).rehearsals:
        assert all(rehearsal.has_beat)
        assert_in_place(rehearsal, WHOLE)


def test_a_verse_that_could_be_either_is_not_guessed_at():
    form = "bridge:8 verse:8 chorus:8 verse:8 chorus:8 solo:8"
    assert used(run_of(form), run_of(form, 1, range(32, 64), counted=False)) == ["night 0"]


def test_a_whole_kit_agrees_with_two_pickups():
    kit = run_of(night=1)
    hats = [QuantisedNote(slot / 24, Drum.CYMBAL, slot) for slot in range(0, 12 * 192, 3)]
    assert len(used(run_of(), replace(kit, notes=sorted([*kit.notes, *hats])))) == 2


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (run_of(OTHER_SONG, 1), "too little of its drumming matches night 0"),
        (run_of(night=1, bpm=140), "it is at 140 BPM, and night 0 is at 120"),
        (run_of(night=1, meter=Meter(2)), "it is in 2/4, and night 0 is in 4/4"),
        (replace(run_of(), name="night 1"), "it is a copy of night 0"),
    ],
)
def test_of_two_that_disagree_the_first_is_kept(other, reason):
    assert reasons(run_of(), other) == {"night 1": reason}


def test_the_same_grooves_in_another_order_are_another_song():
    form = "verse:12 chorus:12 bridge:12 solo:12 funk:12"
    shuffled = "funk:12 bridge:12 verse:12 solo:12 chorus:12"
    assert used(run_of(form), run_of(shuffled, 1)) == ["night 0"]


def test_a_band_that_starts_alike_and_runs_away_is_still_used():
    rushed = replace(run_of(night=1), periods_s=[0.5 - beat / 1200 for beat in WHOLE])
    assert len(used(run_of(), rushed)) == 2


def test_the_odd_one_out_may_be_the_first():
    assert used(run_of(OTHER_SONG), run_of(night=1), run_of(night=2)) == ["night 1", "night 2"]


def test_the_chart_tells_which_song_is_meant():
    runs = [run_of("funk:16 solo:8", chart=CHART), run_of(night=1, chart=CHART)]
    assert used(*runs) == ["night 1"]


def test_a_song_in_both_recordings_outweighs_one_played_more_often():
    others = [run_of(OTHER_SONG, night, source=1) for night in (1, 2, 3)]
    assert used(run_of(), *others, run_of(night=4, source=1)) == ["night 0", "night 4"]


def test_the_seventeenth_run_is_left_out():
    runs = [run_of("verse:8 chorus:8", night, source=0) for night in range(17)]
    assert reasons(*runs) == {"night 16": "a song is learnt from 16 takes at most"}


def test_the_found_form_has_no_end_and_no_tempos():
    chart = rehearsals_of([run_of()]).chart
    assert (len(chart.bars), chart.ends, chart.tempos) == (49, False, ())
    assert "".join(each.name for each in chart.sections) == "ABABCB"


def test_a_held_beat_has_no_tempo_and_a_hole_teaches_nothing():
    run = run_of(chart=replace(CHART, after_holds=(160 * 24,)), lost=frozenset([20, 21]))
    [rehearsal] = rehearsals_of([run]).rehearsals
    assert [beat for beat in WHOLE if rehearsal.periods_s[beat] is None] == [20, 21, 159]
    assert [beat for beat in WHOLE if not rehearsal.has_beat[beat]] == [20, 21]


def test_a_repeat_and_a_cut_that_were_cued_need_no_second_take():
    played = WHOLE[:64] + WHOLE[32:72] + WHOLE[96:]
    rehearsed = rehearsals_of([run_of(beats=played, chart=CHART, moves={64: 32, 104: 8})])
    assert rehearsed.doubt is None
    assert_in_place(rehearsed.rehearsals[0], played)


def test_it_says_when_the_bars_may_not_be_the_daws():
    again = run_of(beats=WAYS["chorus again"], chart=CHART)
    assert "night 0 ends 8 bars after it" in rehearsals_of([again]).doubt
    assert "No take has a count-in" in rehearsals_of([run_of(counted=False)]).doubt
    with pytest.raises(UserError, match="its bars cannot be placed"):
        rehearsals_of([run_of(beats=WAYS["late"], counted=False, chart=CHART)])
