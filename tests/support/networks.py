"""Network namespaces joined by virtual cables. Nothing sent in one reaches the real network."""

import shutil
import subprocess
from contextlib import ExitStack

import pytest


class Computer(ExitStack):
    """An empty namespace, which lasts as long as the process that holds it."""

    def __init__(self):
        super().__init__()
        if not all(map(shutil.which, ("unshare", "nsenter", "ip"))):
            pytest.skip("needs unshare, nsenter and ip")
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        holding = ["unshare", "--net", "sh", "-c", "echo made; exec cat"]
        self._holder = self.enter_context(subprocess.Popen(holding, **pipes))
        if not self._holder.stdout.readline():
            self.close()
            pytest.skip("cannot make a network namespace, which takes root")
        self._inside = ["nsenter", f"--net=/proc/{self._holder.pid}/ns/net"]

    def start(self, *command, **options):
        process = self.enter_context(subprocess.Popen([*self._inside, *command], **options))
        self.callback(process.terminate)
        return process

    def ip(self, arguments):
        subprocess.run([*self._inside, "ip", *arguments.split()], check=True)

    def plug_into(self, other, number):
        name = f"cable{number}"
        self.ip(f"link add name {name} type veth peer name {name} netns {other._holder.pid}")
        for host, computer in enumerate((self, other), 1):
            computer.ip(f"address add 10.55.{number}.{host}/24 dev {name}")
            computer.ip(f"link set {name} up")
