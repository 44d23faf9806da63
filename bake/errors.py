"""The one exception that users see."""


class BakeError(ValueError):
    """Bad input. The message names the file, the place and the fix; the command line exits with 2."""
