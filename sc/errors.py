"""The library's own errors."""


class BridgeError(Exception):
    """The base of scbridge's own errors. Bad arguments raise ValueError or TypeError instead."""


class ServerError(BridgeError):
    """The server could not be started or reached, or it refused a command."""

    # For a refusal: the command, such as "/s_new", and the server's own words.
    command = ""
    reason = ""


class LimitError(ServerError):
    """The server ran out of something. The message names the scsynth flag that raises the limit."""


class PluginError(ServerError):
    """Native code could not be brought to a server that is otherwise in order."""


class NoSoundDevice(ServerError):
    """There is nothing to play through. Rendering to a file still works."""

    cause = ""  # the fix and the engines' own words, without the other ways to go on


ROOM_FOR_SYNTHDEFS = "room for SynthDefs"

# What scsynth says when it runs out of something, what that is, and the flag that raises it.
_LIMITS = (
    ("too many nodes", "nodes", "-n"),
    ("too many users", "logins", "-l"),
    ("interconnect buffers", "wires", "-w"),
    ("could not add synthdef", ROOM_FOR_SYNTHDEFS, "-d"),
    ("too many synthdefs", ROOM_FOR_SYNTHDEFS, "-d"),
    ("real time memory", "real-time memory", "-m"),
    ("alloc failed", "real-time memory", "-m"),
)


def out_of(what: str, flag: str) -> LimitError:
    return LimitError(f"The server is out of {what}. Start scsynth with a larger {flag}.")


def refusal(command: str, reason: str) -> ServerError:
    """The error for something that the server said, in a /fail reply or in its log."""
    reason = reason.strip()
    error = ServerError(f"The server refused {command}: {reason}")
    for sign, what, flag in _LIMITS:
        if sign in reason.lower():
            error = LimitError(f"{out_of(what, flag)} ({command}: {reason})")
            break
    error.command, error.reason = command, reason
    return error
