import pytest

from beatsync_pi._engine.profiles.interception import WIDEST_CORRECTION, intercepting_speed
from beatsync_pi._engine.profiles.machine_beat import MachineBeat


def test_it_reckons_from_the_tempos_sent_even_for_a_time_before_the_latest():
    machine = MachineBeat(10, 0, 2)
    machine.change_tempo(11, 3)
    assert [machine.quarters_at(seconds) for seconds in (10.5, 12)] == [1, 5]


def test_jitter_in_the_reports_averages_out():
    machine = MachineBeat(0, 0, 2)
    for eighth in range(1, 40):
        assert not machine.report(eighth / 4 + 0.01 * (-1) ** eighth, eighth / 2 % 4, 4)
    assert machine.quarters_at(10) == pytest.approx(20, abs=0.004)


def test_a_jump_is_taken_at_once_and_bars_can_be_renumbered():
    machine = MachineBeat(0, 0, 2)
    assert machine.report(1, 3, 4)
    machine.renumber_bars(1, 40, 4)
    assert machine.quarters_at(1) == 39


@pytest.mark.parametrize("behind", [-2, -0.01, 0, 0.05, 0.5])
def test_interception_meets_the_drummer_at_a_change_of_tempo_within_the_widest_correction(behind):
    extra = intercepting_speed(behind, 2, 0.4) - 2
    assert abs(extra) <= 2 * WIDEST_CORRECTION
    intervals = behind / extra / 0.4 if behind else extra
    assert intervals == pytest.approx(round(intervals))
    assert extra * behind >= 0
