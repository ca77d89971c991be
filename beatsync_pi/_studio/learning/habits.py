"""From rehearsals that lie on one grid to what the box may expect of the song.

What the takes share is the band's habit, and what they do not is the night's. So the takes say how
far to trust them: nothing here is fitted.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from beatsync_pi._engine.core import Chart, Drum, Learnt, Meter
from beatsync_pi._engine.core.learnt import SLOTS_PER_BEAT, VOICES, WIDEST_HABIT
from beatsync_pi._studio.report.observations import GHOST, QuantisedNote

Floats = NDArray[np.float64]

_KICK, _SNARE, _GHOST = range(VOICES)
_LANES = {Drum.KICK: _KICK, Drum.SNARE: _SNARE, GHOST: _GHOST}
_GHOST_OR_ACCENT = 0.2  # the chance that one is played as the other on another night
_LONE_TAKE_TRUST = 0.7
_LEAST_TRUST = 0.4
_LIKENESS_BEATS = 4

_SCALES_BEATS = (0.7, 2, 6, 18)
_WINDOW_SCALES = 2
_LONE_TAKE_DRIFT = 0.015  # with nothing to compare, a change of tempo this small is the night's


class Rehearsal(NamedTuple):
    """One take, moved onto the song's own beats. Beats and slots count from its first downbeat."""

    name: str
    notes: Sequence[QuantisedNote]
    periods_s: Sequence[float | None]  # of each beat; None if it is held, or the take lacks it
    has_beat: Sequence[bool]  # whether the take has that beat of the song


def learn_habits(meter: Meter, chart: Chart, rehearsals: Sequence[Rehearsal]) -> Learnt:
    """Every rehearsal has an entry for each beat of the song."""
    has_beat = np.array([each.has_beat for each in rehearsals], float)
    played = np.array([_pattern(each) for each in rehearsals]) * has_beat[:, :, None]
    takes = has_beat.sum(axis=0)
    chances = played.sum(axis=0) / np.maximum(takes, 1)[:, None]
    written = _written_tempos(meter, chart, len(takes))
    over_written = np.log(60 / np.array([each.periods_s for each in rehearsals], float) / written)
    level, pushes = _pushes(over_written)
    habits = np.clip(np.exp(_shared(pushes)), 1 / WIDEST_HABIT, WIDEST_HABIT)
    return Learnt(
        meter,
        chart,
        takes=tuple(each.name for each in rehearsals),
        bpms=tuple(np.round(written * np.exp(level + pushes.mean(axis=0)), 2).tolist()),
        habits=tuple(np.round(habits, 4).tolist()),
        trusts=tuple(np.round(_trusts(played, takes), 2).tolist()),
        chances=np.round(255 * chances).astype(np.uint8).tobytes(),
    )


def _pattern(rehearsal: Rehearsal) -> Floats:
    """A row for each beat."""
    played = np.zeros((len(rehearsal.has_beat) * SLOTS_PER_BEAT, VOICES))
    for _, voice, slot in rehearsal.notes:
        if 0 <= slot < len(played) and voice in _LANES:
            played[slot, _LANES[voice]] = 1
    swapped = _GHOST_OR_ACCENT * (played[:, _GHOST] - played[:, _SNARE])
    played[:, _SNARE] += swapped
    played[:, _GHOST] -= swapped
    return played.reshape(len(rehearsal.has_beat), -1)


def _trusts(played: Floats, takes: Floats) -> Floats:
    """The share of one take's strokes that another has too, around each beat."""
    own = (played**2).sum(axis=(0, 2))
    pairs = (played.sum(axis=0) ** 2).sum(axis=1) - own
    shared, possible = (
        gaussian_filter1d(each, _LIKENESS_BEATS) for each in (pairs, own * (takes - 1))
    )
    in_silence = np.where(takes > 1, 1, _LONE_TAKE_TRUST)
    likeness = (shared + 0.1 * in_silence) / (possible + 0.1)
    return np.where(takes > 0, _LEAST_TRUST + (1 - _LEAST_TRUST) * np.clip(likeness, 0, 1), 0)


def _written_tempos(meter: Meter, chart: Chart, beats: int) -> Floats:
    """Each beat's mean, in quarter notes a minute; or 1 throughout."""
    if not chart.tempos:
        return np.ones(beats)
    changes, tempos = np.array(chart.tempos).T
    ticks = np.arange(beats * meter.ticks_per_beat).reshape(beats, -1)
    in_force = np.maximum(np.searchsorted(changes, ticks, "right") - 1, 0)
    return np.array(1 / np.mean(1 / tempos[in_force], axis=1))


def _pushes(log_tempos: Floats) -> tuple[float, Floats]:
    """The takes' mean level, and each about its own. Where one has a gap, the others fill it."""
    known = log_tempos[~np.isnan(log_tempos).all(axis=1)]
    levels = np.nanmedian(known, axis=1)
    pushes = known - levels[:, None]
    beats, heard = np.arange(pushes.shape[1]), ~np.isnan(pushes).all(axis=0)
    usual = np.interp(beats, beats[heard], np.nanmean(pushes[:, heard], axis=0))
    for push in pushes:
        has = ~np.isnan(push)
        push[:] = usual + np.interp(beats, beats[has], (push - usual)[has])
    return float(levels.mean()), pushes


def _shared(pushes: Floats) -> Floats:
    """A Wiener filter: at each scale and place, it keeps as much of the mean as is not noise."""
    smooth = [gaussian_filter1d(pushes, scale, mode="nearest") for scale in _SCALES_BEATS]
    habit = np.zeros(pushes.shape[1])
    for scale, fine, coarse in zip(_SCALES_BEATS, smooth, [*smooth[1:], 0], strict=True):
        band, window = fine - coarse, _WINDOW_SCALES * scale
        mean = band.mean(axis=0)
        power = gaussian_filter1d(mean**2, window)
        habit += mean * np.clip(1 - _noise_of_mean(band, window) / (power + 1e-12), 0, 1)
    return habit


def _noise_of_mean(band: Floats, window_beats: float) -> Floats:
    """Takes may agree here and there by chance, so it is nowhere less than over the whole song."""
    if len(band) == 1:
        return np.full(band.shape[1], _LONE_TAKE_DRIFT**2)
    noise = band.var(axis=0, ddof=1) / len(band)
    return np.array(np.maximum(gaussian_filter1d(noise, window_beats), noise.mean()))
