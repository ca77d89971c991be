"""The one error that reaches the user as a plain line."""


class UserError(Exception):
    """Bad input or set-up. The message is one line that names the cause."""
