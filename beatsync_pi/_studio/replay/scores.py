"""How closely the DAW's beats kept to the true ones."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from mir_eval.beat import continuity
from numpy.typing import NDArray

from beatsync_pi._engine.errors import UserError

TOGETHER_S = 0.030  # closer than this, a listener hears one sound
_NO_OVERLAP = "nothing to score: the DAW did not play during the annotated beats"

Times = NDArray[np.float64]


class Scores(NamedTuple):
    beats_scored: int
    beats_before_start: int
    median_error_ms: float
    within_30ms: float
    cmlc: float
    cmlt: float
    amlc: float
    amlt: float

    def rows(self) -> dict[str, str]:
        early = f" ({self.beats_before_start} more came before the DAW started)"
        return {
            "Beats scored": f"{self.beats_scored}{early if self.beats_before_start else ''}",
            "Median error": f"{self.median_error_ms:.1f} ms",
            "Within 30 ms": f"{self.within_30ms:.0%}",
            "Continuity": (
                f"CMLc {self.cmlc:.3f}, CMLt {self.cmlt:.3f}, "
                f"AMLc {self.amlc:.3f}, AMLt {self.amlt:.3f}"
            ),
        }


def score(true_s: Sequence[float], daw_s: Sequence[float]) -> Scores:
    """Scores from the DAW's start, so a count-in plays no part, to the last true beat."""
    truth, daw = np.asarray(true_s, float), np.asarray(daw_s, float)
    if len(truth) < 2 or len(daw) < 2:
        raise UserError(_NO_OVERLAP)
    half_beat_s = np.median(np.diff(truth)) / 2
    scored = truth[truth > daw[0] - half_beat_s]
    played = daw[(daw > truth[0] - half_beat_s) & (daw < truth[-1] + half_beat_s)]
    if len(scored) < 2 or len(played) < 2:
        raise UserError(_NO_OVERLAP)
    error_s = np.abs(_nearest_errors_s(scored, daw))
    return Scores(
        len(scored),
        len(truth) - len(scored),
        float(np.median(error_s) * 1000),
        float(np.mean(error_s <= TOGETHER_S)),
        *map(float, continuity(scored, played)),
    )


def _nearest_errors_s(truth: Times, daw: Times) -> Times:
    """How late the nearest DAW beat is at each true beat."""
    after = np.clip(np.searchsorted(daw, truth), 1, len(daw) - 1)
    early, late = daw[after - 1] - truth, daw[after] - truth
    return np.where(np.abs(early) <= np.abs(late), early, late)
