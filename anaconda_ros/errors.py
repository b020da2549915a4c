"""The errors that reach users as one message."""


class InputError(ValueError):
    """An error in the user's input. The message names the file or option, the place and the cause."""


class RunError(RuntimeError):
    """A failure to finish the work, although the input was valid. The message says why."""
