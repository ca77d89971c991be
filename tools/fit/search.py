"""Spall's simultaneous perturbation, for a model whose misfit has no gradient.

Each take is followed twice, with every number moved a little one way and then the other, and the
numbers drift towards the better side. Takes on which the numbers matter are drawn more often.
"""

import os
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from probe import Array

BIAS_UNIT_S = 0.004
PROBING = 0.2
LARGEST_SWING = 0.4  # one lucky or unlucky take must not steer a round

Fields = Mapping[str, float | list[float]]
Misfit = Callable[[int, Array], float]  # of the take with that index, given the model's numbers


class Schedule(NamedTuple):
    rounds: int
    takes_a_round: int
    stride: float
    pull_to_start: float  # holds the numbers that hardly matter


def numbers_of(start: Fields, moves: Array | float = 0) -> Array:
    """Biases move by milliseconds, and everything else by ratios."""
    numbers = np.hstack(list(start.values()))
    is_bias = np.repeat([name.endswith(".bias_s") for name in start], _sizes(start))
    return np.array(np.where(is_bias, numbers + BIAS_UNIT_S * moves, numbers * np.exp(moves)), "f4")


def fields_of(start: Fields, numbers: Array) -> dict[str, Array]:
    parts = np.split(numbers, np.cumsum(_sizes(start))[:-1])
    return {
        name: part.reshape(np.shape(start[name])) for name, part in zip(start, parts, strict=True)
    }


def _sizes(start: Fields) -> list[int]:
    return [np.size(values) for values in start.values()]


def search(start: Fields, misfit: Misfit, takes: int, schedule: Schedule) -> Iterator[Array]:
    """Yields the best numbers so far, after each round."""
    rng, threads = np.random.default_rng(0), ThreadPoolExecutor(os.cpu_count())
    moves, settled = np.zeros((2, sum(_sizes(start))))
    swing = np.full(takes, 0.15)  # how much each take's misfit has moved
    for done in range(schedule.rounds):
        chance = (swing + 0.03) / (swing + 0.03).sum()
        slope = np.zeros_like(moves)
        drawn = rng.choice(takes, schedule.takes_a_round, p=chance)
        ways = rng.choice([-PROBING, PROBING], (len(drawn), len(moves)))
        ups, downs = (
            threads.map(misfit, drawn, numbers_of(start, moves + by)) for by in (ways, -ways)
        )
        for index, way, up, down in zip(drawn, ways, ups, downs, strict=True):
            slope += way * np.clip(up - down, -LARGEST_SWING, LARGEST_SWING) / chance[index]
            swing[index] += (abs(up - down) - swing[index]) / 3
        slope /= np.sqrt(np.mean(slope**2))
        moves -= schedule.stride * (slope + schedule.pull_to_start * moves)
        settled += (moves - settled) * min(1, 2 / (done + 1))  # a mean over the later rounds
        yield numbers_of(start, settled)
