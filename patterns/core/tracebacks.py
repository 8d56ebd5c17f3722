"""Pointing at the user's own lines."""

from __future__ import annotations

import sys
from types import FrameType

Origin = tuple[str, int]

_MOST_FRAMES = 6


def _is_ours(frame: FrameType) -> bool:
    # By module and not by folder, which differs between a wheel and an editable checkout.
    return str(frame.f_globals.get("__name__")).partition(".")[0] == "scbridge"


def calling_line() -> Origin:
    """The file and line from which the library was called."""
    frame = sys._getframe(1)
    while frame.f_back is not None and _is_ours(frame):
        frame = frame.f_back
    return frame.f_code.co_filename, frame.f_lineno


def note_origin(error: BaseException, what: str, origin: Origin) -> None:
    """Say where the failing pattern was made. The first to say so is the nearest, and wins."""
    if any(note.startswith("In ") for note in getattr(error, "__notes__", ())):
        return
    import linecache

    text = linecache.getline(*origin).strip()
    place = f'In {what}, file "{origin[0]}", line {origin[1]}'
    error.add_note(f"{place}\n    {text}" if text else place)


def short_traceback(error: BaseException) -> str:
    """The user's frames, the message and its notes, without the frames of any library."""
    import os
    import sysconfig
    import traceback

    libraries = (os.path.join(sysconfig.get_path("stdlib"), ""), "<frozen ")
    frames = [
        (frame, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if not _is_ours(frame)
        and not frame.f_code.co_filename.startswith(libraries)
        and {"site-packages", "dist-packages"}.isdisjoint(frame.f_code.co_filename.split(os.sep))
    ]
    lines = traceback.StackSummary.extract(iter(frames[-_MOST_FRAMES:])).format()
    return "".join(lines + traceback.format_exception_only(error)).rstrip()
