"""Bringing a sample rate into the core's range, by a power of two and with no delay."""

from collections.abc import Iterator
from fractions import Fraction
from itertools import chain, pairwise

import numpy as np

from beatsync_pi._engine.errors import UserError

from .audio_file import AudioFile, Block

_LOWEST_HZ, _HIGHEST_HZ = 8000, 192_000
_CORE_LOWEST_HZ, _CORE_HIGHEST_HZ = 22_050, 96_000
_OVERLAP_FRAMES = 32  # resample_poly's filter reaches 20 frames each way when it halves


def rate_ratio(file: AudioFile) -> Fraction:
    """What the file's rate is multiplied by. Blocks then still hold whole periods."""
    ratio = Fraction(1, 2) if file.rate_hz > _CORE_HIGHEST_HZ else Fraction(1)
    if not _LOWEST_HZ <= file.rate_hz <= _HIGHEST_HZ or file.rate_hz % ratio.denominator:
        raise UserError(
            f"{file.path}: the sample rate is {file.rate_hz} Hz; "
            f"export it at a usual rate from {_LOWEST_HZ} to {_HIGHEST_HZ} Hz"
        )
    while file.rate_hz * ratio < _CORE_LOWEST_HZ:
        ratio *= 2
    return ratio


def resampled(blocks: Iterator[Block], ratio: Fraction) -> Iterator[Block]:
    """The same samples as if the whole recording had been resampled at once."""
    if ratio == 1:
        yield from blocks
        return
    from scipy.signal import resample_poly  # slow to load, and few files need it

    if (first := next(blocks, None)) is None:
        return
    silence = np.zeros((_OVERLAP_FRAMES, first.shape[1]), np.float32)
    before, start = silence, int(_OVERLAP_FRAMES * ratio)
    for block, following in pairwise(chain([first], blocks, [silence])):
        padded = np.concatenate([before, block, following[:_OVERLAP_FRAMES]])
        changed = resample_poly(padded, ratio.numerator, ratio.denominator)
        if frames := int(len(block) * ratio):
            yield np.ascontiguousarray(changed[start : start + frames], np.float32)
        before = block[-_OVERLAP_FRAMES:]
