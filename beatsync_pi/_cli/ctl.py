"""Shows the running box's status, or does what a footswitch does."""

import argparse
import json
import select
import time
from contextlib import suppress

from beatsync_pi._box.panel.checks.levels import decibels
from beatsync_pi._box.panel.control import (
    Action,
    Order,
    Outcome,
    PanelReply,
    PanelRequest,
    Progress,
    connect_to_panel,
)
from beatsync_pi._box.panel.status import BoxStatus
from beatsync_pi._box.protocol import (
    Client,
    InputStatus,
    OutputStatus,
    ProtocolError,
    ShownSection,
    connect_to_engine,
    to_plain,
)
from beatsync_pi._engine.errors import UserError

from .console import print_line, print_rows

STATUS_VERSION = 1
_PATIENCE_S = 10
_RETRY_S = 0.1
_CHECK_PATIENCE_S = 45  # longer than a check ever says nothing

_PURPOSES = {
    Action.STATUS: "show what the box is doing",
    Action.COUNT: "press COUNT: arm or tap the count-in; in a song, mark the first beat of the bar",
    Action.RESET: "press RESET: stop and disarm",
    Action.NUDGE_BACK: "move the DAW back by an eighth note",
    Action.NUDGE_FORWARD: "move the DAW forward by an eighth note",
    Action.HOLD: "keep the present tempo",
    Action.FOLLOW: "follow the drummer again",
    Action.REPEAT_SECTION: "go back to the start of this section at the coming bar line",
    Action.NEXT_SECTION: "go to the next section at the coming bar line",
    Action.PREVIOUS: "go to the previous song",
    Action.NEXT: "go to the next song",
    Action.SONG: "go to a song by its number in the set list",
    Action.SOUNDCHECK: "check the inputs and set their gain; learn two sounds or a kit's notes",
    Action.CALIBRATE: "measure the DAW's latency from its click, and store the offset",
    Action.SHUTDOWN: "shut the box down",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(action=Action.STATUS, json=False, output=1, song=1)
    actions = parser.add_subparsers(title="actions", metavar="ACTION")
    for action, purpose in _PURPOSES.items():
        each = actions.add_parser(action.value, help=purpose, allow_abbrev=False)
        each.set_defaults(action=action)
        if action is Action.STATUS:
            each.add_argument("--json", action="store_true", help="as one JSON object")
        elif action is Action.SONG:
            each.add_argument("song", type=int, metavar="N", help="from 1")
        elif action is Action.CALIBRATE:
            each.add_argument(
                "--output", type=int, default=1, metavar="N", help="which output (default: 1)"
            )


def run(args: argparse.Namespace) -> None:
    answer = _ask(Order(args.action, args.output - 1, args.song - 1))
    if isinstance(answer, Outcome):
        for line in answer.lines if answer.ok else answer.lines[:-1]:
            print_line(line)
        if not answer.ok:
            raise UserError(answer.lines[-1])
    elif args.json:
        fields = {key: value for key, value in to_plain(answer).items() if key != "prompt"}
        print(json.dumps({"version": STATUS_VERSION, **fields}))
    else:
        print_rows(_rows(answer))


def _ask(order: Order) -> BoxStatus | Outcome:
    is_check = order.action in (Action.SOUNDCHECK, Action.CALIBRATE)
    try:
        with _connect() as panel:
            panel.send(order)
            while select.select([panel], [], [], _CHECK_PATIENCE_S if is_check else _PATIENCE_S)[0]:
                for answer in panel.receive():
                    if not isinstance(answer, Progress):
                        return answer
                    print_line(answer.text)
    except ConnectionError:
        raise UserError("beatsync stopped before it answered") from None
    except ProtocolError:
        raise UserError("the running beatsync is another version: restart it") from None
    raise UserError("beatsync does not answer")


def _connect() -> Client[PanelRequest, PanelReply]:
    """Waits for a panel that the engine is still starting, or is starting again."""
    for _ in range(round(_PATIENCE_S / _RETRY_S)):
        with suppress(UserError):
            return connect_to_panel()
        connect_to_engine().close()  # raises if there is none
        time.sleep(_RETRY_S)
    raise UserError("the engine is running, but its panel does not start: see the log")


def _rows(status: BoxStatus) -> dict[str, str]:
    song, rows = status.song, {"State": str(status.state)}
    if status.bar:
        rows["State"] += f", bar {status.bar}, beat {status.beat}"
    elif status.taps_counted:
        rows["State"] += f", {status.taps_counted} of {status.taps_needed}"
    rows["Tempo"] = f"{status.bpm:.1f} BPM"
    if status.nudge:
        rows["Nudge"] = status.nudge
    rows["Song"] = f"{song.number}/{song.of} {song.name}" if song.number else song.name or "none"
    rows["Meter"] = song.meter
    if status.section:
        rows["Section"] = _section(status.section)
    names = ("Kick", "Snare") if len(status.inputs) > 1 else ("Input",)
    rows.update(zip(names, map(_input, status.inputs), strict=False))
    rows.update((f"Output {n}", _output(each)) for n, each in enumerate(status.outputs, 1))
    if status.prompt:
        rows["Screen"] = f"{status.prompt.title}: {status.prompt.headline}"
    rows["Faults"] = "; ".join(status.faults) or "none"
    return rows


def _section(section: ShownSection) -> str:
    facts = [section.name or "before the first"]
    if section.is_moving:
        facts.append(f"going to {section.next or 'the end'} at the bar line")
    elif section.bars_left:
        facts.append(f"{section.bars_left} bar{'s' * (section.bars_left > 1)} left")
        facts += [f"then {section.next}"] if section.next else []
    if section.heard:
        facts.append(f"but the band seems to be in {section.heard}")
    return ", ".join(facts)


def _input(heard: InputStatus) -> str:
    return f"{decibels(heard.peak):.0f} dB" + ", clipping" * heard.clipping + ", dead" * heard.dead


def _output(output: OutputStatus) -> str:
    facts = [output.port, "connected" if output.connected else "not connected"]
    facts.append(f"offset {output.offset_ms:g} ms")
    if output.daw_running is not None:
        facts.append("DAW running" if output.daw_running else "DAW stopped")
    if output.needs_rejoin:
        facts.append("press COUNT on a downbeat to bring it back")
    return ", ".join(facts)
