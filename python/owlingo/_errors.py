"""Errors and warnings."""

import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager


class _Diagnostic(Exception):
    message: str
    """The cause, in one line. `str()` adds the place, the quoted line and the notes."""
    file: str | None
    """Where the cause lies. A text that was passed as a string has a name such as `<rules>`."""
    line: int | None
    """Counted from 1."""
    column: int | None
    """In characters, counted from 1."""
    notes: list[str]
    """Further facts and remedies."""

    def __init__(
        self,
        text: str,
        message: str | None = None,
        file: str | None = None,
        line: int | None = None,
        column: int | None = None,
        notes: Sequence[str] = (),
    ) -> None:
        super().__init__(text)
        self.message = message or text
        self.file = file
        self.line = line
        self.column = column
        self.notes = list(notes)


class Error(_Diagnostic):
    """The input is wrong, or cannot be handled completely. It has `message`, `file`, `line`, `column` and `notes`."""

    __module__ = "owlingo"


class Timeout(Error, TimeoutError):
    """The `time_limit` was reached, or a limit of clingo's. That says nothing about the answers not yet given."""

    __module__ = "owlingo"


class InputWarning(_Diagnostic, UserWarning):
    """A likely mistake in the input, issued through `warnings`. It has the attributes of an `Error`."""

    __module__ = "owlingo"

    def _issue(self) -> None:
        """Charges the warning to the line that called into this package."""
        frame, level = sys._getframe(), 1
        while frame.f_back and frame.f_globals.get("__package__") == __package__:
            frame, level = frame.f_back, level + 1
        warnings.warn(self, stacklevel=level)


@contextmanager
def about(argument: str) -> Iterator[None]:
    """Makes Python's complaint about an argument an `Error` that names it."""
    try:
        yield
    except (TypeError, ValueError, OverflowError) as error:
        raise Error(f"{argument}: {error}") from error
