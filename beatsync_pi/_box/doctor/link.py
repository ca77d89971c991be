"""What Ableton Link needs. It is not started to find out: joining would move the peers."""

from beatsync_pi._box.outputs.link.sink import is_installed
from beatsync_pi._engine.errors import install_remedy

from .finding import Finding
from .machine import Machine


def examine_link(machine: Machine) -> Finding:
    if not is_installed():
        return Finding(
            "LinkPython-extern is not installed",
            "for a box, set beatsync_link: true in the inventory and update it; "
            f"on a computer, {install_remedy('LinkPython-extern')}",
        )
    carriers = machine.find("sys/class/net/*/carrier")
    networks = [each.parent.name for each in carriers if machine.text(each) == "1"]
    if not (names := ", ".join(name for name in networks if name != "lo")):
        return Finding(
            "no network is connected", "plug the laptop into the box's USB port, or join its Wi-Fi"
        )
    return Finding(f"connected on {names}; beatsync ctl tells if there is a peer")
