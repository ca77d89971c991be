"""The one error that reaches the user as a plain line."""

import sys


class UserError(Exception):
    """Bad input or set-up. The message is one line that names the cause."""


def pip_command(arguments: str) -> str:
    """For a message. A bare `pip` may be another Python's, or be refused outside a venv."""
    from shlex import quote  # only when something is wrong

    return f"{quote(sys.executable)} -m pip {arguments}"


def install_remedy(package: str) -> str:
    first = "install libasound2-dev, then " if package == "pyalsaaudio" else ""  # it is compiled
    return f"{first}run: {pip_command(f'install {package}')}"
