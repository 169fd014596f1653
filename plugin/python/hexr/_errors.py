"""What hexr raises and warns with. A file that the system refuses raises a plain OSError."""


class Error(Exception):
    """The base of hexr's exceptions. Each is also the built-in one that fits."""


class ArgumentError(Error, ValueError):
    """The library refuses an option, or a combination of them."""


class FormatError(Error, ValueError):
    """The input is not an image that hexr can read."""


class CorruptError(FormatError):
    """The input breaks the rules of its format."""


class IncompleteError(CorruptError):
    """An interrupted file lacks the pixels asked for; allow_partial=True reads them as zero."""


class UnsupportedError(Error, ValueError):
    """The input is valid, but uses something that hexr, or this build of it, lacks."""


class LimitError(Error, ValueError):
    """The input is past one of the limits, which the option `limits` changes."""


class NotFoundError(Error, KeyError):
    """There is no such part, level, layer or channel. The message lists those that exist."""

    def __str__(self) -> str:
        return Exception.__str__(self)  # KeyError would put the sentence in quotes


class HalfOverflowError(Error, OverflowError):
    """A value is too large for half, under overflow="error"."""


class MismatchError(Error, RuntimeError):
    """A file failed its verification, and was not put in place."""


class HexrWarning(UserWarning):
    """Something changed data or may misrepresent it, such as values that were clamped."""
