"""What shword raises, and what it warns of."""


class Error(ValueError):
    """Text could not be expanded or read."""

    kind: str
    """Such as "syntax", "unset", "denied" or "limit": the kinds of `shword batch`."""

    message: str
    """What went wrong, without the place."""

    help: str | None = None
    """What to do about it."""

    span: tuple[int, int] | None = None
    """The cause is `text[span[0]:span[1]]`. In a template or a file, that text is `excerpt`."""

    filename: str | None = None
    line: int | None = None
    column: int | None = None

    excerpt: str | None = None
    """The line of the template or the file that holds the cause."""


class ShellWarning(UserWarning):
    """Something that a shell would mention before it goes on."""
