"""The DAW's own sound comes back: through the drummer's ears, and through the pickups."""

import numpy as np
import pytest
from support.following import REST, ROCK, Run, perform

from beatsync_pi._engine.core import Drum, State, Stroke, Tick

PERIOD_S, SCATTER_S = 0.5, 0.008


def daw_beat_s(run, beat):
    """None if the clock has not reached it yet."""
    ticks = (e for e in reversed(run.events) if isinstance(e, Tick) and e.number <= 24 * beat)
    return tick.seconds if (tick := next(ticks)).number == 24 * beat else None


def play_along(pull, delay_s, tempo_pull, beats=240):
    """The drummer's beats. Each closes the share `pull` of the distance to the DAW as it was heard.

    The drummer's tempo also gives way by `tempo_pull`, and is drawn back to the one intended.
    """
    rng = np.random.default_rng(0)
    run = Run.armed().play([Stroke(1 + PERIOD_S * n, Drum.SNARE, 0.7) for n in range(4)], tail_s=0)
    beats_s, period_s = [1 + 4 * PERIOD_S], PERIOD_S
    for beat in range(beats):
        struck_s = beats_s[-1] + rng.normal(0, SCATTER_S)
        run.play([Stroke(struck_s, Drum(beat % 2), 0.8)], tail_s=0.4 * period_s)
        early_s = daw_beat_s(run, beat) + delay_s - struck_s
        beats_s.append(beats_s[-1] + period_s + pull * early_s)
        period_s += tempo_pull * early_s + (PERIOD_S - period_s) / 8
    return np.array(beats_s), run


@pytest.mark.parametrize("delay_s", [0, 0.02, 0.04])
@pytest.mark.parametrize(("pull", "tempo_pull"), [(0.1, 0), (0.4, 0), (0.8, 0), (0.3, 0.05)])
def test_a_drummer_who_listens_and_the_box_settle_on_one_tempo(pull, tempo_pull, delay_s):
    beats_s, run = play_along(pull, delay_s, tempo_pull)
    _, early, _, late = np.diff(beats_s).reshape(4, -1).mean(axis=1)
    assert late == pytest.approx(early, rel=0.006)
    # Leaning towards a late sound lengthens every beat by this much, whatever the box does.
    assert late == pytest.approx(PERIOD_S + (pull + 8 * tempo_pull) * delay_s, rel=0.01)
    assert np.abs(run.ahead_beats(beats_s[:-1])).max() < 0.12


@pytest.mark.parametrize("seed", range(3))
def test_a_steady_drummer_gets_a_steady_clock(seed):
    strokes, _ = perform([ROCK] * 24, noise_s=SCATTER_S, seed=seed)
    beats_s = [tick.seconds for tick in Run.armed().play(strokes).beat_ticks[16:96]]
    assert 60 / np.diff(beats_s) == pytest.approx(120, rel=0.012)


@pytest.mark.parametrize(
    ("late_s", "scatter_s"), [(0.008, 0), (0.035, 0), (0.06, 0), (0.035, 0.006)]
)
def test_the_backing_in_the_pickups_does_not_drag_the_clock_through_a_rest(late_s, scatter_s):
    strokes, true_s = perform([ROCK] * 8 + [REST] * 6 + [ROCK] * 2, noise_s=0.004)
    rng, run, seen = np.random.default_rng(0), Run.armed(), 0
    for now_s in np.arange(0, true_s[-1], 0.01):
        while strokes and strokes[0].seconds <= now_s:
            run.core.queue_stroke(strokes.pop(0))
        for event in run.until(now_s).events[seen:]:
            if isinstance(event, Tick) and event.number > 0 and event.number % 24 == 12:
                heard_s = event.seconds + late_s + rng.normal(0, scatter_s)
                in_both = [Stroke(heard_s, Drum.KICK, 0.3), Stroke(heard_s + 0.02, Drum.SNARE, 0.2)]
                strokes = sorted([*strokes, *in_both])
        seen = len(run.events)
    assert np.abs(run.ahead_beats(true_s[:-1])).max() < 0.15
    assert run.states(true_s[44], true_s[55]) == {State.COASTING}


def test_a_drummer_who_drops_to_a_whisper_is_still_followed():
    strokes, true_s = perform([ROCK] * 20, lambda beat: np.interp(beat, (36, 72), (120, 110)))
    quiet = [s._replace(strength=s.strength / 3) if s.seconds > true_s[32] else s for s in strokes]
    assert np.abs(Run.armed().play(quiet).ahead_beats(true_s)).max() < 0.15
