"""Carrying out `beatsync ctl` and the page. Unlike a switch, each order has one meaning, and is
refused when the switch would have had its other one."""

from beatsync_pi._box.protocol import Press, Restart, SetOffset
from beatsync_pi._engine.core import Command
from beatsync_pi._engine.errors import UserError

from .checks.runner import Reply
from .control import Action, Order, Outcome, PanelRequest
from .panel import Panel
from .switches.remote import Touch
from .switches.switch import Step, Switch

_SWITCHES = {Action.COUNT: Switch.COUNT, Action.RESET: Switch.RESET}
_CORRECTIONS = {
    Action.NUDGE_BACK: Command.NUDGE_BACK,
    Action.NUDGE_FORWARD: Command.NUDGE_FORWARD,
    Action.HOLD: Command.HOLD,
    Action.FOLLOW: Command.FOLLOW,
}
_MOVES = {Action.REPEAT_SECTION: Command.REPEAT_SECTION, Action.NEXT_SECTION: Command.NEXT_SECTION}


def obey(panel: Panel, order: PanelRequest, reply: Reply) -> None:
    try:
        if isinstance(order, Touch):
            panel.remote.take(order, panel.now_s)
            reply(Outcome(True))
        elif isinstance(order, Restart | SetOffset):
            panel.require_rest()
            if panel.engine.core.armed:  # the count-in may come at any moment
                raise UserError("the box is armed: reset disarms it")
            reply(Outcome(True))  # first: an engine that restarts ends this process at once
            panel.send(order)
        elif order.action is Action.STATUS:
            reply(panel.status)
        elif order.action is Action.SOUNDCHECK:
            panel.start_soundcheck(reply)
        elif order.action is Action.CALIBRATE:
            panel.require_rest()
            song = panel.songs.current
            panel.checks.start_calibration(order.output, panel.engine, song, reply, panel.now_s)
        else:
            reply(Outcome(True, _act(panel, order)))
    except UserError as error:
        reply(Outcome(False, (str(error),)))


def _act(panel: Panel, order: Order) -> tuple[str, ...]:
    action = order.action
    if action in _SWITCHES:
        for down in (True, False):
            panel.take(Step(_SWITCHES[action], down, panel.now_s))
    elif action in _CORRECTIONS:
        panel.require_song()
        panel.send(Press(_CORRECTIONS[action], panel.now_s))
    elif action in _MOVES:
        panel.move(_MOVES[action])
    elif action is Action.SHUTDOWN:
        panel.shut_down()
    else:
        panel.require_rest()
        if not panel.songs.shown.of:
            raise UserError("there is no set list")
        if action is Action.SONG:
            panel.songs.go_to(order.song)
        else:
            panel.turn_song(1 if action is Action.NEXT else -1)
        song = panel.songs.shown
        return (f"{song.number}/{song.of} {song.name}",)
    return ()
