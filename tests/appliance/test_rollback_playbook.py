"""rollback.yml on this machine, with each of the box's commands replaced by a line of shell."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

_PLAYBOOK = Path(__file__).parents[2] / "deploy/rollback.yml"
_ANSIBLE = shutil.which("ansible-playbook", path=f"{Path(sys.executable).parent}:{os.defpath}")
_CRASH = "echo Traceback >&2; exit 1"
_AT_REST, _STOP = "beatsync-release at-rest", "systemctl stop beatsync.service"
_SWITCH, _START = "systemd-run", "systemctl start --no-block beatsync.service"

pytestmark = pytest.mark.skipif(not _ANSIBLE, reason="needs Ansible")


def roll_back(folder, check, at_rest="true", switch="true"):
    """Whether it succeeded, and the commands that followed the check."""
    log = folder / "log"
    commands = {
        "timeout": check,
        "beatsync-release": f'echo "beatsync-release $*" >>{log}; {at_rest}',
        "systemctl": f'echo "systemctl $*" >>{log}',
        "systemd-run": f"echo systemd-run >>{log}; {switch}",
    }
    for name, script in commands.items():
        (folder / name).write_text(f"#!/bin/sh\n{script}\n")
        (folder / name).chmod(0o755)
    here = f"ansible_become=false ansible_python_interpreter={sys.executable}"
    done = subprocess.run(
        [_ANSIBLE, "--inventory=box,", "--connection=local", f"--extra-vars={here}", _PLAYBOOK],
        env={**os.environ, "PATH": f"{folder}:{os.defpath}", "LC_ALL": "C.UTF-8"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        timeout=120,
    )
    return done.returncode == 0, log.read_text().splitlines()


def test_a_release_without_the_flag_is_left_running_until_the_switch(tmp_path):
    assert roll_back(tmp_path, check="exit 2") == (True, [_SWITCH])


def test_a_release_that_cannot_prepare_is_stopped_first(tmp_path):
    assert roll_back(tmp_path, check="exit 139") == (True, [_AT_REST, _STOP, _SWITCH, _START])


def test_the_box_is_started_again_when_there_is_nothing_to_go_back_to(tmp_path):
    result = roll_back(tmp_path, check=_CRASH, switch="exit 1")
    assert result == (False, [_AT_REST, _STOP, _SWITCH, _START])


def test_a_song_is_never_stopped(tmp_path):
    assert roll_back(tmp_path, check=_CRASH, at_rest="exit 1") == (False, [_AT_REST, _START])
