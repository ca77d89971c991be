"""The benchmarks' output."""


def section(title, header, rows, note):
    table = [header, ["---"] * len(header), *rows]
    lines = ("| " + " | ".join(row) + " |" for row in table)
    return "\n".join([f"## {title}", "", *lines, "", note, ""])


def against_goal(text, met):
    return text if met else f"**{text}** (short)"
