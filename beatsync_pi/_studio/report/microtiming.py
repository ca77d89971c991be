"""How early or late each voice is at each place of the beat, which includes swing, and how loose.

Both are shrinkage estimates: a weighted mean drawn towards zero, and a winsorised variance drawn
towards what is usual.
"""

import numpy as np
from numpy.typing import NDArray

from beatsync_pi._engine.core import Drum

from .observations import GHOST, PLACES, VOICES
from .smoothing import Floats

_USUAL_SIGMA_S = {
    Drum.KICK: 0.012,
    Drum.SNARE: 0.010,
    Drum.TOM: 0.016,
    Drum.CYMBAL: 0.010,
    Drum.CRASH: 0.013,
    Drum.HAT_PEDAL: 0.016,
    GHOST: 0.013,
}
_USUAL_SIGMAS_S = np.array([_USUAL_SIGMA_S[voice] for voice in range(VOICES)])
_SIGMA_PRIOR_NOTES = 20
_OFFSET_PRIOR_NOTES = (8.0, *[4.0] * (PLACES - 1))  # by place
_VARIANCE_INFLATION = 1.2  # the beats bend towards the notes, which hides some of their variance
_WIDEST_RESIDUAL_S = 0.045


class Microtiming:
    def __init__(self) -> None:
        self.offsets_s = np.zeros((VOICES, PLACES))
        self.sigmas_s = _USUAL_SIGMAS_S  # of a firm stroke in each voice

    def learn(
        self,
        voices: NDArray[np.intp],
        places: NDArray[np.intp],
        sigma_ratios: Floats,
        lates_s: Floats,
    ) -> None:
        """Each array has an entry for each note. A place with no note keeps its offset."""
        cells, weights = PLACES * voices + places, sigma_ratios**-2
        means_s = np.bincount(cells, weights * lates_s)[cells] / (
            np.bincount(cells, weights)[cells] + np.take(_OFFSET_PRIOR_NOTES, places)
        )
        # Offsets and beats trade off. The beat is where the notes on it are, whatever the swing.
        on_beat_s = means_s[places == 0]
        self.offsets_s[voices, places] = means_s - on_beat_s.sum() / max(len(on_beat_s), 1)
        residuals_s = np.minimum(abs(lates_s - means_s) / sigma_ratios, _WIDEST_RESIDUAL_S)
        squares = _VARIANCE_INFLATION * np.bincount(voices, residuals_s**2, VOICES)
        squares += _SIGMA_PRIOR_NOTES * _USUAL_SIGMAS_S**2
        counts = np.bincount(voices, minlength=VOICES)
        self.sigmas_s = np.sqrt(squares / (counts + _SIGMA_PRIOR_NOTES))
