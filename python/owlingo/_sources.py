"""Texts and files, in the shapes that the native part takes."""

import os
from collections.abc import Iterable
from typing import TypeAlias

Text: TypeAlias = str | os.PathLike[str]
"""A `str` is the text itself, and a `pathlib.Path` is a file."""
Texts: TypeAlias = Text | Iterable[Text]
Names: TypeAlias = str | Iterable[str]
Source: TypeAlias = str | tuple[str, str]
"""A path, or a name with the text that stands in for that file."""


def names(given: Names) -> list[str]:
    listed = [given] if isinstance(given, str) else list(given)
    for name in listed:
        if not isinstance(name, str):
            raise TypeError(f"expected a str, not {type(name).__name__}")
    return listed


def named(kind: str, text: str, index: int) -> tuple[str, str]:
    """The text, after the name that messages call it by."""
    if not isinstance(text, str):
        raise TypeError(f"expected a str or a pathlib.Path, not {type(text).__name__}")
    # A lone surrogate fails here, with its position.
    text.encode()
    return f"<{kind} {index + 1}>" if index else f"<{kind}>", text


def sources(kind: str, given: Texts) -> list[Source]:
    listed = given if isinstance(given, Iterable) and not isinstance(given, str | bytes) else [given]
    return [os.fsdecode(it) if isinstance(it, os.PathLike) else named(kind, it, at) for at, it in enumerate(listed)]
