"""The guest: its power switch, its console, a shell on it, and the playbooks aimed at it."""

import json
import os
import re
import select
import shlex
import shutil
import signal
import socket
import subprocess
import sys
import time
from contextlib import suppress
from pathlib import Path

CHECKOUT = Path(__file__).parents[3]
WORK = CHECKOUT / "build/appliance"
PATIENCE_S = 900

_MACHINE = "q35,i8042=off,sata=off,smbus=off,smm=off,vmport=off"
_KERNEL_LINE = (
    "console=ttyS0 loglevel=3 systemd.show_status=1 fsck.repair=yes "
    # The rest only spares the emulator work.
    "mitigations=off init_on_alloc=0 randomize_kstack_offset=0 nokaslr norandmaps nowatchdog "
    "cryptomgr.notests apparmor=0 audit=0 tsc=reliable 8250.nr_uarts=1"
)
_SSH_OPTIONS = [
    *("-F", os.devnull, "-i", str(WORK / "key")),
    *("-oStrictHostKeyChecking=no", f"-oUserKnownHostsFile={os.devnull}", "-oLogLevel=ERROR"),
    *("-oBatchMode=yes", "-oKexAlgorithms=curve25519-sha256"),
]


def wait_until(condition, what, within_s=120, every_s=0.5):
    give_up_s = time.monotonic() + within_s
    while not (found := condition()):
        assert time.monotonic() < give_up_s, f"waited {within_s} s for {what}"
        time.sleep(every_s)
    return found


def choose(name):
    """Says which guest this process means from now on."""
    global HOME, _CONSOLE, _PID, _PORT, _CARD
    HOME = WORK / name
    HOME.mkdir(parents=True, exist_ok=True)
    _CONSOLE, _PID, _PORT, _CARD = (
        HOME / file for file in ("console.log", "pid", "port", "card.qcow2")
    )


def insert_fresh_card():
    cut_power()
    image = ["-F", "raw", "-b", WORK / "card.img"]
    subprocess.run(["qemu-img", "create", "-q", "-f", "qcow2", *image, _CARD], check=True)


def insert_copy_of_card(other):
    cut_power()
    shutil.copy(WORK / other / _CARD.name, _CARD)


def is_on():
    with suppress(OSError):
        return bytes(_PID) in Path(f"/proc/{_PID.read_text().strip()}/cmdline").read_bytes()
    return False


def cut_power():
    """All that the guest had not yet sent to its card is lost."""
    if is_on():
        process = os.pidfd_open(int(_PID.read_text()))
        signal.pidfd_send_signal(process, signal.SIGKILL)
        select.select([process], [], [])  # until it has let go of the card
        os.close(process)


def power_on():
    anywhere = "127.0.0.1", 0
    with socket.create_server(anywhere) as for_ssh, socket.create_server(anywhere) as for_page:
        _PORT.write_text(str(for_ssh.getsockname()[1]))
        (HOME / "page-port").write_text(str(for_page.getsockname()[1]))
    _CONSOLE.write_text("")
    network = f"user,restrict=on,model=virtio,hostfwd=tcp:127.0.0.1:{_PORT.read_text()}-:22"
    network += f",hostfwd=tcp:127.0.0.1:{page_port()}-:80"
    command = [
        *("qemu-system-x86_64", "-accel", "tcg", "-M", _MACHINE, "-cpu", "Nehalem"),
        # Its clock counts a nanosecond for each instruction, so a busy host makes nothing late.
        *("-icount", "shift=0"),
        *("-m", "1024", "-nodefaults", "-display", "none", "-nic", network),
        *("-kernel", WORK / "vmlinuz", "-initrd", WORK / "initrd", "-append", _KERNEL_LINE),
        *("-drive", f"file={_CARD},if=virtio,cache=writeback", "-device", "virtio-rng-pci"),
        *("-serial", f"file:{_CONSOLE}", "-daemonize", "-pidfile", _PID),
    ]
    subprocess.run(command, check=True)


def page_port():
    return int((HOME / "page-port").read_text())


def wait_for_console(pattern):
    def shown():
        assert is_on(), "the guest has stopped"
        return re.search(pattern, re.sub(r"\x1b\[[0-9;]*m", "", _CONSOLE.read_text("latin-1")))

    wait_until(shown, f"{pattern} on the console", PATIENCE_S)


def boot(outcome="Started"):
    """Readiness is read off the console, so that nobody has logged in by then."""
    cut_power()
    power_on()
    wait_for_console(f"{outcome} beatsync.service")
    wait_for_ssh()


def wait_for_ssh():
    wait_until(lambda: _ssh("true").returncode == 0, "ssh", PATIENCE_S, every_s=2)


def _ssh_command(script):
    shared = ["-oControlMaster=auto", "-oControlPath=/tmp/beatsync-rig-%p", "-oControlPersist=300"]
    target = ["-oConnectTimeout=60", "-p", _PORT.read_text(), "owner@127.0.0.1"]
    return ["ssh", *_SSH_OPTIONS, *shared, *target, f"sudo sh -ec {shlex.quote(script)}"]


def _ssh(script, data=b""):
    return subprocess.run(_ssh_command(script), input=data, capture_output=True, timeout=PATIENCE_S)


def sh(script, data=b""):
    done = _ssh(script, data)
    assert done.returncode == 0, f"{script}: {(done.stdout + done.stderr).decode()[-2000:]}"
    return done.stdout.decode().strip()


def start(script):
    return subprocess.Popen(_ssh_command(script), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)


def put(path, data):
    sh(f"cat >{path}", data)


def status():
    return json.loads(sh("beatsync ctl status --json"))


def service(name):
    return sh(f"systemctl show --value --property {name} beatsync")


def wait_for_restart(invocation):
    wait_until(lambda: service("InvocationID") != invocation, "a restart")
    sh("systemctl start beatsync")  # only waits for the start that is under way


def releases():
    return sh("beatsync-release list").splitlines()


def playbook(name, wheels="wheels", **variables):
    """Returns whether it succeeded, and what it printed."""
    variables |= {
        "ansible_host": "127.0.0.1",
        "ansible_port": int(_PORT.read_text()),
        "ansible_user": "owner",
        "ansible_ssh_common_args": shlex.join(_SSH_OPTIONS),
        "ansible_timeout": 60,
        "beatsync_hat": "hifiberry-dacplusadc",
        "beatsync_link": True,
        "bundle_wheels": str(WORK / wheels),
    }
    command = [Path(sys.executable).with_name("ansible-playbook"), "-i", "guest,", f"{name}.yml"]
    log = HOME / f"{name}.log"
    with log.open("w") as file:
        done = subprocess.run(
            [*command, "-e", json.dumps(variables)],
            cwd=CHECKOUT / "deploy",
            stdin=subprocess.DEVNULL,
            stdout=file,
            stderr=file,
        )
    return done.returncode == 0, log.read_text()


def succeeds(name, **options):
    ok, said = playbook(name, **options)
    assert ok, said[-3000:]
    return said
