import numpy as np
import pytest

from beatsync_pi._engine.errors import UserError
from beatsync_pi._studio.replay.scores import score

BEATS_S = 3 + 0.5 * np.arange(40)


@pytest.mark.parametrize(("late_s", "within"), [(0.02, 1), (-0.02, 1), (0.04, 0)])
def test_a_steady_offset(late_s, within):
    assert score(BEATS_S, BEATS_S + late_s) == pytest.approx(
        (40, 0, abs(late_s) * 1000, within, 1, 1, 1, 1)
    )


def test_a_count_in_and_playing_on_past_the_annotations_cost_nothing():
    assert score(BEATS_S[:30], BEATS_S[4:]) == (26, 4, 0, 1, 1, 1, 1, 1)


def test_stopping_early_costs_the_beats_missed():
    scores = score(BEATS_S, BEATS_S[:30])
    assert (scores.within_30ms, scores.cmlt) == (0.75, 0.75)


def test_double_tempo_is_right_only_at_any_metrical_level():
    scores = score(BEATS_S, 3 + 0.25 * np.arange(79))
    assert (scores.cmlt, scores.amlt) == (0, 1)


def test_one_stumble_halves_the_continuous_score_only():
    scores = score(BEATS_S, BEATS_S + 0.2 * (np.arange(40) == 20))
    assert (scores.cmlc, scores.cmlt) == (0.5, 0.95)


@pytest.mark.parametrize("daw_s", [[], BEATS_S + 100, BEATS_S - 100])
def test_no_overlap(daw_s):
    with pytest.raises(UserError, match="nothing to score"):
        score(BEATS_S, daw_s)
