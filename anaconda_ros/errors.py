"""The errors that reach users as one message."""


class InputError(ValueError):
    """Bad input. The message names the file or option, the place and the cause."""


class RunError(RuntimeError):
    """Good input, but the work could not be finished. The message says why."""
