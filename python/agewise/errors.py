"""The error that users see as a message, without a traceback."""


class AgewiseError(Exception):
    """Bad input or a failed check. The message names the file, the place in it and the cause."""


class QuestionError(AgewiseError):
    """A file does not say all that is needed. Each line names the option that answers."""
