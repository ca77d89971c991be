"""The screens. From two metres a drummer reads shapes and not words, so whatever matters in a song
is a large shape or a large digit, and the small print is for bending down between songs."""

from PIL import Image

from beatsync_pi._box.panel.checks.levels import decibels
from beatsync_pi._box.panel.status import BoxStatus, Mode, Prompt

from .canvas import DIGIT_GAP, DIGIT_HEIGHT, DIGIT_WIDTH, HEIGHT, WIDTH, Canvas
from .lettering import BOLD, LARGE, MEDIUM, NARROW, SMALL, Face, latin

METER_RANGE_DB = 48

_CENTRE = WIDTH // 2
_TOP_HEIGHT = 9
_MAIN_Y = 11
_BOXES_Y, _BOXES_HEIGHT = 49, 6
_METERS_Y, _METER_HEIGHT = 57, 3
_SIGN_X, _SIGN_SIDE = WIDTH - DIGIT_HEIGHT, DIGIT_HEIGHT
_MOST_BOXES = 8
_BANNER = Face(bold=True, wide=3, tall=4)


def draw(status: BoxStatus, page: int) -> Image.Image:
    """Faults take turns in the top line as `page` counts up."""
    canvas = Canvas()
    if status.prompt:
        _prompt(canvas, status.prompt)
    elif status.state is Mode.STOPPED:
        _stopped(canvas, status)
    elif status.state in (Mode.ARMED, Mode.COUNTING):
        _counting(canvas, status)
    else:
        _playing(canvas, status)
    if status.faults and not status.prompt:
        _faults(canvas, status, page)
    _meters(canvas, status)
    return canvas.image


def _stopped(canvas: Canvas, status: BoxStatus) -> None:
    song = status.song
    place = f"Song {song.number}/{song.of}" if song.number else ""
    _top_line(
        canvas, place, song.meter + (f"  {song.expected_bpm:.0f}" if song.expected_bpm else "")
    )
    _as_large_as_fits(canvas, latin(song.name) or "READY", _MAIN_Y, _METERS_Y - 1 - _MAIN_Y)


def _counting(canvas: Canvas, status: BoxStatus) -> None:
    _top_line(canvas, status.song.name, status.song.meter)
    if status.taps_counted:
        width = len(str(status.taps_counted)) * (DIGIT_WIDTH + DIGIT_GAP) - DIGIT_GAP
        canvas.number(_CENTRE + width // 2, _MAIN_Y, status.taps_counted)
    else:
        canvas.fill(0, _MAIN_Y, WIDTH, DIGIT_HEIGHT)
        canvas.text(_CENTRE, _MAIN_Y + 4, "ARMED", _BANNER, "centre", lit=False)
    canvas.boxes(_BOXES_Y, _BOXES_HEIGHT, status.taps_needed, range(status.taps_counted))


def _playing(canvas: Canvas, status: BoxStatus) -> None:
    _top_line(canvas, "" if status.nudge else status.song.name, f"Bar {status.bar}")
    if status.nudge:
        canvas.text(0, 0, status.nudge if status.faults else f"{status.nudge} NUDGE", BOLD)
    canvas.number(3 * DIGIT_WIDTH + 2 * DIGIT_GAP, _MAIN_Y, round(status.bpm))
    _sign(canvas, status.state)
    canvas.boxes(
        _BOXES_Y, _BOXES_HEIGHT, status.song.beats_per_bar, range(status.beat - 1, status.beat)
    )


def _sign(canvas: Canvas, mode: Mode) -> None:
    x, y, side = _SIGN_X, _MAIN_Y, _SIGN_SIDE
    if mode is Mode.HOLDING:  # two bars, lying down so as not to read as digits
        for top in (y + side // 9, y + side * 6 // 9):
            canvas.fill(x, top, side, side * 2 // 9)
        return
    filled = {Mode.LOCKED: side, Mode.UNSURE: side // 2, Mode.COASTING: 0}[mode]
    canvas.frame(x, y, side, side, thickness=2)
    canvas.fill(x, y + side - filled, side, filled)


def _prompt(canvas: Canvas, prompt: Prompt) -> None:
    _top_line(canvas, prompt.title, "")
    face = next(it for it in (LARGE, MEDIUM, NARROW) if it.width(prompt.headline) <= WIDTH)
    canvas.text(_CENTRE, _MAIN_Y + 3, prompt.headline, face, "centre")
    below = _MAIN_Y + face.height + 8
    for row, line in enumerate(prompt.lines):
        canvas.text(_CENTRE, below + 10 * row, line, SMALL, "centre")
    if prompt.steps > _MOST_BOXES:
        canvas.frame(0, below, WIDTH, LARGE.height)
        canvas.fill(0, below, WIDTH * prompt.steps_done // prompt.steps, LARGE.height)
    else:
        canvas.boxes(below, LARGE.height, prompt.steps, range(prompt.steps_done))


def _top_line(canvas: Canvas, left: str, right: str) -> None:
    canvas.text(WIDTH, 0, right, SMALL, "right")
    canvas.text(0, 0, SMALL.cut(latin(left), WIDTH - SMALL.width(f" {right} ")), SMALL)


def _faults(canvas: Canvas, status: BoxStatus, page: int) -> None:
    left = BOLD.width(status.nudge) + 2 if status.nudge else 0
    width, centre = WIDTH - left - 2, (left + WIDTH) // 2
    clauses = [clause for fault in status.faults for clause in latin(fault).split(": ")]
    pages = [line for clause in clauses for line in SMALL.wrap(clause, width)] or ["Fault"]
    canvas.fill(left, 0, WIDTH - left, _TOP_HEIGHT)
    canvas.text(centre, 1, SMALL.cut(pages[page % len(pages)], width), SMALL, "centre", lit=False)


def _as_large_as_fits(canvas: Canvas, text: str, y: int, height: int) -> None:
    for face in (LARGE, MEDIUM, NARROW, BOLD):
        lines, pitch = face.wrap(text, WIDTH), face.height + 2
        if len(lines) * pitch <= height and max(map(face.width, lines)) <= WIDTH:
            break
    rows = height // pitch
    lines[rows - 1 :] = [" ".join(lines[rows - 1 :])] if len(lines) >= rows else []
    y += (height - len(lines) * pitch) // 2 + 1
    for row, line in enumerate(lines):
        canvas.text(_CENTRE, y + row * pitch, face.cut(line, WIDTH), face, "centre")


def _meters(canvas: Canvas, status: BoxStatus) -> None:
    labels = ("K", "S") if len(status.inputs) > 1 else ("IN",)
    for index, (label, heard) in enumerate(zip(labels, status.inputs, strict=False)):
        left, right = index * (_CENTRE + 2), WIDTH if label != "K" else _CENTRE - 2
        canvas.text(left, _METERS_Y, label, SMALL)
        left += SMALL.width(label) + 2
        if heard.clipping or heard.dead:
            canvas.fill(left, _METERS_Y, 6, HEIGHT - _METERS_Y)
            canvas.fill(right - 6, _METERS_Y, 6, HEIGHT - _METERS_Y)
            word = "CLIP" if heard.clipping else "DEAD"
            canvas.text((left + right) // 2, _METERS_Y, word, BOLD, "centre")
            continue
        share = min(max(1 + decibels(heard.peak) / METER_RANGE_DB, 0), 1)
        canvas.fill(left, HEIGHT - 1, right - left, 1)
        canvas.fill(left, HEIGHT - _METER_HEIGHT, round(share * (right - left)), _METER_HEIGHT)
