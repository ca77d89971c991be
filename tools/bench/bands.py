"""Real bands, as the stage's own `bands` command scores them."""

import json
import sys

from .markdown import against_goal, section
from .stage import open_stage
from .toolchain import COMMAND, output_of

HELD_GOALS = {"trios": 0.90, "songs": 0.70}
LISTENING_GOALS = {"drums": 0.95, "mix": 0.90, "guitar": 0.53, "bass": 0.48}  # within 30 ms


def report(options, _scratch):
    open_stage(options.stage)

    def scores(name, *flags):
        command = [sys.executable, "-B", options.stage / "bands", name, "--command", COMMAND]
        return json.loads(output_of(*command, "--json", *flags))

    counted, listened = [], []
    for name, goal in HELD_GOALS.items():
        each = scores(name)
        held = against_goal(f"{each['held']:.2f}", each["held"] >= goal)
        counted.append([name, held, f"{each['within_30ms']:.3f}", f"{each['wobble']:.3f}"])
    for name, goal in LISTENING_GOALS.items():
        each = scores(name, "--start", "listen")
        davies = scores(name, "--start", "listen", "--tracker", "davies")
        within = against_goal(f"{each['within_30ms']:.2f}", each["within_30ms"] >= goal)
        figures = (each["on_one"], each["entry_s"], davies["within_30ms"], scores(name)["held"])
        listened.append([name, within, *(f"{figure:.2f}" for figure in figures)])
    header = [
        "`--start listen`",
        "within 30 ms",
        "On the one",
        "Entry, s",
        "`davies`",
        "Counted in: held",
    ]
    return "\n".join(
        [
            section(
                "Real bands", ["Set", "held", "within 30 ms", "wobble"], counted, "Counted in."
            ),
            section("Real recordings", header, listened, "Seven recordings on one channel."),
        ]
    )
