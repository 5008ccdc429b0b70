"""The error that users see as a message, without a traceback."""


class AgewiseError(Exception):
    """Bad input or a failed check. The message names the file, the place in it and the cause."""
