"""How well the beat is kept on the stage: our tracker beside its peers, and against its goals."""

import operator
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np

from .markdown import against_goal, section
from .stage import TUNING_DRUMMERS, is_held_out, open_stage
from .stage_take import AUBIO, OURS, Job, Run, play
from .toolchain import C_FOLDER, build, require_aubio

RUNS = {
    "contact": Run("contact"),
    "mics": Run("mics"),
    "ekit": Run("ekit"),
    "intricate": Run("contact", "intricate"),
    "recordings": Run("recordings"),
    "listen": Run("contact", start="listen"),
}
PEERS = {"contact": ("beatsync", "bkeeper", "davies", AUBIO), "mics": ("davies", AUBIO)}

FIGURES = {
    "held": ("held", ".3f"),
    "median_ms": ("median ms", ".1f"),
    "within_30ms": ("within 30 ms", ".3f"),
    "wobble": ("wobble", ".4f"),
    "recall": ("recall", ".3f"),
    "precision": ("precision", ".3f"),
    "delay_p95_ms": ("delay p95 ms", ".1f"),
    "right_tempo": ("right tempo", ".3f"),
    "on_one": ("on one", ".3f"),
    "together": ("locked, of beats within 30 ms", ".3f"),
    "lost": ("locked, of beats a quarter beat or more out", ".3f"),
}
LOCK_FIGURES = ("together", "lost")

_BACKBEAT_GOALS = [
    ("held", "≥", 0.90),
    ("median_ms", "≤", 10.5),
    ("within_30ms", "≥", 0.88),
    ("wobble", "≤", 0.019),
    ("recall", "≥", 0.98),
    ("precision", "≥", 0.97),
    ("delay_p95_ms", "≤", 5),
]
_LOCK_GOALS = [("together", "≥", 0.85), ("lost", "≤", 0.20)]
GOALS = {
    ("contact", "clock"): _BACKBEAT_GOALS + _LOCK_GOALS,
    ("mics", "clock"): _BACKBEAT_GOALS + _LOCK_GOALS,
    ("ekit", "clock"): [("held", "≥", 0.95)],
    ("contact", "mainstage"): [("held", "≥", 0.86), ("median_ms", "≤", 13)],
    ("intricate", "clock"): [("held", "≥", 0.78), *_LOCK_GOALS],
    ("recordings", "clock"): [("held", "≥", 1), ("median_ms", "≤", 7)],
    ("listen", "clock"): [
        ("within_30ms", "≥", 0.75),
        ("right_tempo", "≥", 0.85),
        ("on_one", "≥", 0.75),
    ],
}
_MEETS = {"≥": operator.ge, "≤": operator.le}


def report(options, scratch):
    stage = open_stage(options.stage)
    with_peers = [] if options.no_peers else [name for name in options.runs if name in PEERS]
    aubio = None
    if with_peers:
        require_aubio()
        aubio = build(scratch / "aubio.so", [C_FOLDER / "aubio_beats.c"], "-shared", "-laubio")
    for rig in stage.render.AUDIO_RIGS:
        first = stage.performances(rig, "backbeat", seed=0)[0]
        stage.check_audio(stage.takes.make_take(*first), rig, scratch)
    played = {}
    with ProcessPoolExecutor(options.jobs) as pool:
        for name in options.runs:
            jobs = _jobs(stage, name, PEERS[name] if name in with_peers else (), options)
            outcomes = pool.map(partial(play, options.stage, aubio), jobs)
            played[name] = list(zip(jobs, outcomes, strict=True))
    peers = [_peers_section(stage, played, with_peers)] if with_peers else []
    return "\n".join([*peers, _goals_section(stage, played, options)])


def _jobs(stage, name, peers, options):
    """aubio and the live period would double the time, so only seed 0 has them."""
    run = RUNS[name]
    daws = tuple(daw for run_name, daw in GOALS if run_name == name)
    score_strokes = any(figure == "recall" for figure, *_ in GOALS[name, "clock"])
    jobs = []
    for seed in range(1 if run.rig == "recordings" else options.seeds):
        followers = (OURS, *(peer for peer in peers if peer != AUBIO or seed == 0))
        for path, shape in stage.performances(run.rig, run.group, seed, options.every):
            live_periods = score_strokes and seed == 0
            jobs.append(Job(run, seed, path, shape, followers, daws, score_strokes, live_periods))
    return jobs


def _held_out(played):
    return [(job, outcome) for job, outcome in played if is_held_out(job.path)]


def _measure(stage, played, figure, follower=OURS, daw="clock"):
    """The mean over seeds of the stage's own summary; for the lock state, a share of all beats."""
    if figure in LOCK_FIGURES:
        values = [locked for _, outcome in played for locked in outcome.locked_when[figure]]
    else:
        by_seed = {}
        for job, outcome in played:
            if follower in job.followers and (job.live_periods or figure != "delay_p95_ms"):
                by_seed.setdefault(job.seed, []).append(outcome.scores[follower, daw])
        values = [stage.score.summary(scores)[figure] for scores in by_seed.values()]
    return float(np.mean(values)) if values else None


def _written(figure, value):
    return "n/a" if value is None else format(value, FIGURES[figure][1])


def _peers_section(stage, played, names):
    figures = ("held", "median_ms", "within_30ms", "wobble")
    rows = []
    for name in names:
        for follower in (OURS, *PEERS[name]):
            cells = [_written(it, _measure(stage, played[name], it, follower)) for it in figures]
            unseen = _measure(stage, _held_out(played[name]), "held", follower)
            label = "aubio, nearest beat" if follower == AUBIO else f"`{follower}`"
            rows.append([f"`{name}`", label, *cells, _written("held", unseen)])
    header = ["Input", "Follower", *(FIGURES[it][0] for it in figures), "held, held-out drummers"]
    note = (
        "Backbeat takes. The three trackers share the onset detector and the count-in, and their "
        "beat n is scored against the drummer's beat n. aubio hears the mix of both channels and "
        "keeps no count, so each beat after the first 10 s is scored against its nearest; "
        "its figures are from seed 0."
    )
    return section("Beside its peers", header, rows, note)


def _goals_section(stage, played, options):
    rows = []
    for (name, daw), goals in GOALS.items():
        if name not in played:
            continue
        label = f"`{name}`" if daw == "clock" else f"`{name}`, `--daw {daw}`"
        for figure, sign, goal in goals:
            rows.append([label, FIGURES[figure][0], f"{sign} {goal:g}"])
            for takes in (played[name], _held_out(played[name])):
                value = _measure(stage, takes, figure, daw=daw)
                met = value is None or _MEETS[sign](value, goal)
                rows[-1].append(against_goal(_written(figure, value), met))
    counts = ", ".join(f"{len(takes)} `{name}`" for name, takes in played.items())
    note = (
        f"The stage's summary, as a mean over seeds (0 to {options.seeds - 1}); the delay is from "
        f"seed 0, and the lock state is a share of all judged beats. Takes: {counts}. `intricate` "
        "and `listen` use contact pickups. The trackers are tuned on drummers "
        f"{', '.join(TUNING_DRUMMERS)}; the others are held out."
    )
    header = ["Run", "Figure", "Goal", "All drummers", "Held-out drummers"]
    return section("Keeping the beat", header, rows, note)
