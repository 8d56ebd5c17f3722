"""Errors about a file's content: its name, the place, the cause and the fix."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple


class BadContent(Exception):
    """Raised by parsers, which see only bytes. The message goes on from the file's name."""


class Truncated(BadContent):
    """The end of the file is missing. What comes before it may still be of use."""

    def __init__(self, place: str, cause: str) -> None:
        self.finding = f"is truncated at {place}: {cause}"
        super().__init__(f"{self.finding}. Copy or export it again.")


class Mended(NamedTuple):
    """What came of checking a sound file's container."""

    data: bytes | None = None  # as libsndfile needs it, if the file itself will not do
    cut: Truncated | None = None


def truncated(end: int, cause: str) -> Truncated:
    return Truncated(f"byte {end:,}", cause)


def damaged(offset: int, cause: str) -> BadContent:
    return BadContent(f"is damaged at byte {offset:,}: {cause}. Copy or export it again.")


def wrong_kind(start: bytes, expected: str) -> BadContent:
    return BadContent(f"is not {expected}: at byte 0 it has {start[:12]!r}. Export it as one.")


@contextmanager
def reading(file: Path, max_bytes: int) -> Iterator[None]:
    """Refuse a file past `max_bytes`, and turn BadContent into a ValueError that names it."""
    size = file.stat().st_size
    if size > max_bytes:
        raise ValueError(
            f"{file} is too large: {size:,} bytes, and the limit is {max_bytes:,}. "
            "Export the part that you need."
        )
    try:
        yield
    except BadContent as error:
        raise ValueError(f"{file} {error}") from None
