"""The error of a pattern that cannot go on, and the user's lines in errors and warnings."""

import sys
import warnings
from types import FrameType

# A call of sys.exit() in a pattern must not end the scheduler's thread.
FAILURES = (Exception, SystemExit)
_MOST_FRAMES = 6

Origin = tuple[str, int]


class PatternError(ValueError):
    """A pattern gave something that cannot be played, or would never give anything."""

    __module__ = "scbridge.patterns"

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


def note_key(error: BaseException, key: str | None) -> None:
    """Say which key of an event is behind `error`. The first to say so is the nearest, and wins."""
    if key and not key_behind(error):
        vars(error)["_event_key"] = key


def key_behind(error: BaseException) -> str | None:
    own = error.key if isinstance(error, PatternError) else None
    return own or vars(error).get("_event_key")


def is_ours(frame: FrameType) -> bool:
    # By module and not by folder, which differs between a wheel and an editable checkout.
    return str(frame.f_globals.get("__name__")).partition(".")[0] == "scbridge"


def calling_line() -> Origin:
    """The file and line from which the library was called."""
    frame = sys._getframe(1)
    while frame.f_back is not None and is_ours(frame):
        frame = frame.f_back
    return frame.f_code.co_filename, frame.f_lineno


def warn(text: str) -> None:
    """Warn from the line that called the library."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and is_ours(frame):
        frame, level = frame.f_back, level + 1
    warnings.warn(text, stacklevel=level)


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
        if not is_ours(frame)
        and not frame.f_code.co_filename.startswith(libraries)
        and {"site-packages", "dist-packages"}.isdisjoint(frame.f_code.co_filename.split(os.sep))
    ]
    lines = traceback.StackSummary.extract(iter(frames[-_MOST_FRAMES:])).format()
    return "".join(lines + traceback.format_exception_only(error)).rstrip()
