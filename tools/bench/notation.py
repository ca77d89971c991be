"""The share of strokes written in their true places.

PYTHONPATH=tools:tests .venv/bin/python -m bench.notation
"""

from statistics import mean

from support.parts import STYLES, invented_drummer, shares_in_place

TEMPOS_BPM = (60, 90, 120, 160, 200)
SEEDS = range(1000, 1005)  # the tests use others
FASTEST_BPM = {"swung sixteenths": 120, "6/8": 120, "12/8": 120}


def cell(name, bpm):
    if bpm > FASTEST_BPM.get(name, bpm):
        return ""
    shares = [shares_in_place(invented_drummer(STYLES[name], bpm, seed), seed) for seed in SEEDS]
    in_context, on_grid = zip(*shares, strict=True)
    return f"{mean(in_context):.1%} ({min(in_context):.1%}) / {mean(on_grid):.1%}"


def main():
    print("Each cell: mean (worst song) / the nearest of the places that the song uses.\n")
    print("| Style |", " | ".join(f"{bpm} BPM" for bpm in TEMPOS_BPM), "|")
    print("|---" * (1 + len(TEMPOS_BPM)) + "|")
    for name in STYLES:
        print(f"| {name} |", " | ".join(cell(name, bpm) for bpm in TEMPOS_BPM), "|", flush=True)


if __name__ == "__main__":
    main()
