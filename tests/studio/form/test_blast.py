import numpy as np
import pytest

from beatsync_pi._studio.form.blast import Search, Similarity, find_matches

SEARCH = Search(window=2, gap_cost=0.7, drop=1.5, most_seeds=20)


def matches(first, second, lags=range(-99, 99), search=SEARCH):
    """The same letter scores 0.5, and any other -0.5."""
    letters = np.eye(128, dtype=np.float32)
    symbols = (letters[list(text.encode())] for text in (first, second))
    return find_matches(Similarity(*symbols, 0.5, lags), search)


def test_a_match_grows_both_ways_from_its_seed_and_no_further():
    [match] = matches("123abcdefg456", "XYZWVabcdefgQRS")
    assert match.pairs == [(3 + step, 5 + step) for step in range(7)]
    assert match.score == pytest.approx(3.5)


@pytest.mark.parametrize("swapped", [False, True])
def test_a_match_crosses_a_symbol_that_only_one_has(swapped):
    texts = ("abcdefghijkl", "abcdef-ghijkl")
    [match] = matches(*(texts[::-1] if swapped else texts))
    pairs = [(at, at + (at > 5)) for at in range(12)]
    assert match.pairs == [pair[::-1] if swapped else pair for pair in pairs]
    assert match.score == pytest.approx(6 - 0.7)


def test_a_match_crosses_a_short_difference_but_not_a_long_one():
    assert len(matches("abcdef12ghijkl", "abcdefXYghijkl")) == 1
    assert len(matches("abcdef1234ghijkl", "abcdefWXYZghijkl")) == 2


def test_one_good_window_alone_is_no_seed():
    assert matches("12ab3456", "UVWabXYZ") == []


def test_a_sequence_does_not_match_itself_in_place_if_that_lag_is_barred():
    text = "abcdef123abcdef"
    [match] = matches(text, text, range(4, 15))
    assert match.pairs == [(at, at + 9) for at in range(6)]


def test_the_best_come_first_and_the_work_is_bounded():
    found = matches("abcdefgh", "abcd----abcdefgh----abcdef")
    assert [len(each.pairs) for each in found] == [8, 6, 4]
    assert len(matches("a" * 60, "a" * 60, search=SEARCH._replace(most_seeds=3))) == 3


@pytest.mark.parametrize("texts", [("", ""), ("a", "abcdefgh"), ("abcdefgh", "abc")])
def test_what_is_shorter_than_two_windows_has_no_match(texts):
    assert matches(*texts) == []
