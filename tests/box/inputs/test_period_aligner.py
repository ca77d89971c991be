import random

import pytest

from beatsync_pi._box.inputs.period_aligner import PeriodAligner
from beatsync_pi._box.system.timeline import Timeline

RATE_HZ = 48_000
PERIOD = 256


@pytest.mark.parametrize("slow_by", [-300e-6, 0, 80e-6])
def test_drift_is_tracked_through_late_timestamps_with_no_frame_dropped_or_added(slow_by):
    timeline, rng = Timeline(100), random.Random(1)
    aligner = PeriodAligner(timeline, RATE_HZ)
    for period in range(120 * RATE_HZ // PERIOD):
        ended_s = 100 + (period + 1) * PERIOD / RATE_HZ * (1 + slow_by)
        late_s = rng.choice([0, 0.0001, 0.001, 0.008]) if period else 0
        assert aligner.align(PERIOD, ended_s + late_s, period == 0) == period * PERIOD
    assert timeline.drift == pytest.approx(slow_by, abs=2e-6)
    assert timeline.monotonic_at((period + 1) * PERIOD / RATE_HZ) == pytest.approx(
        ended_s, abs=1e-4
    )


def test_a_first_timestamp_that_was_late_is_put_right_by_the_next():
    aligner = PeriodAligner(Timeline(0), RATE_HZ)
    assert aligner.align(480, 0.01 + 0.005, after_gap=True) == 240
    assert aligner.align(480, 0.02, after_gap=False) == 480
