"""The stage: real drummers, rendered and scored by its own code, kept outside the project."""

import re
import runpy
import sys
from argparse import Namespace
from functools import cache
from pathlib import Path
from unittest import mock

import numpy as np
import soundfile

from .toolchain import UnavailableError

DEFAULT_FOLDER = Path("../shared/stage")
TUNING_DRUMMERS = runpy.run_path(Path(__file__).parents[1] / "fit/split.py")["TUNING_DRUMMERS"]

_PCM_16_SCALE = 2**15
_CACHED_FRAMES = 16_384  # a block that stays in the processor's cache


def is_held_out(path):
    drummer = re.search(r"-(d[0-9]+)-", path.stem)
    return drummer is not None and drummer[1] not in TUNING_DRUMMERS


@cache
def open_stage(folder):
    if not (folder / "run").is_file():
        raise UnavailableError(f"there is no stage in {folder}; name its folder with --stage")
    return Stage(folder)


class Stage:
    def __init__(self, folder):
        sys.path.append(str(folder))
        script = runpy.run_path(str(folder / "run"))
        self.takes, self.render, self.score = script["takes"], script["render"], script["score"]
        self._jobs = script["jobs"]
        self._data = folder / "data"
        self._stage_layers = self.render._layers
        self._layers = cache(self._layers_by_channel)

    def performances(self, rig, group, seed, every=1):
        """The paths and tempo shapes that the stage's `run` plays with these options."""
        options = {"rig": rig, "group": group, "seed": seed, "every": every}
        return self._jobs(Namespace(data=self._data, only="", shape=None, **options))

    def write(self, take, rig, folder):
        return self.render.write_take(take, rig, self._data, folder)

    def audio(self, take, rig):
        """What `write` would put in a WAV file, several times sooner.

        numpy is slow along an axis of two, so the stage's mixer is handed arrays that are stored
        channel by channel. Its arithmetic is untouched.
        """
        kits = sorted((self._data / "kits").glob(f"{rig}*"))
        with mock.patch.multiple(self.render, np=_ByChannel(), _layers=self._layers):
            mixed = self.render._audio(take, kits[take.seed % len(kits)])
        samples = np.empty(mixed.shape, np.float32)
        for start in range(0, len(mixed), _CACHED_FRAMES):
            for channel, block in enumerate(mixed[start : start + _CACHED_FRAMES].T):
                pcm = np.minimum(np.floor(block * _PCM_16_SCALE), _PCM_16_SCALE - 1)
                samples[start : start + _CACHED_FRAMES, channel] = pcm / _PCM_16_SCALE
        return samples

    def check_audio(self, take, rig, folder):
        written, _ = soundfile.read(self.write(take, rig, folder), dtype="float32")
        if np.abs(written - self.audio(take, rig)).max() > 1 / _PCM_16_SCALE:
            raise RuntimeError(f"the quick rendering of {take.name} differs from the stage's own")

    def _layers_by_channel(self, path):
        layers, peaks = self._stage_layers(path)
        return [np.asfortranarray(layer) for layer in layers], peaks


class _ByChannel:
    """numpy for the mixer: the same values, in the quicker layout and with fewer copies."""

    def __getattr__(self, name):
        return getattr(np, name)

    def zeros(self, shape, dtype):
        return np.zeros(shape, dtype, order="F")

    def resize(self, array, shape):
        if array.ndim == 1:
            return np.resize(array, shape)
        return np.tile(array.T.copy(), shape[0] // len(array) + 1).T[: shape[0]]

    def clip(self, value, low, high):
        if np.isscalar(value):
            return min(max(value, low), high)
        return np.clip(value, low, high, out=value)
