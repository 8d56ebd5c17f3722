"""What our code inside a server says and is told. Only numbers and names cross the wire."""

import hashlib
import re
from typing import NamedTuple

FOLDER_VARIABLE = "SCBRIDGE_PLUGINS"  # tells the loader where plugins are
AT_START = "start"  # the folder beside that one, of those that are loaded before any command
HELLO = "scbridge_hello"  # a /cmd, which is answered by /done with a greeting
LOAD = "scbridge_load"  # a /cmd with two integers; /done with their hex digits if that file loaded
FILE_DIGITS = 16
NOT_LOADED = "scbridge plugin %s was not loaded: %s\n"  # a line of the log
_GREETING = re.compile(r"scbridge loader 1 (\w+) ([01]) (library|jit|writable)")
_FAULT = re.compile(r"scbridge fault (\w+) (\d+)")


class Greeting(NamedTuple):
    """How a loader answers, which it does only in a server whose interface it knows."""

    machine: str
    server_type: int
    way: str  # "library", "jit", or "writable" if it refuses a folder that the server could write

    def __str__(self) -> str:
        return f"scbridge loader 1 {self.machine} {self.server_type} {self.way}"


def greeting_in(text: object) -> Greeting | None:
    found = _GREETING.search(str(text))
    return Greeting(found[1], int(found[2]), found[3]) if found else None


def file_name(name: str, code: bytes) -> str:
    """Hex digits, which a LOAD command carries as two integers."""
    return hashlib.sha256(name.encode() + code).hexdigest()[:FILE_DIGITS]


def fault_address(name: str) -> str:
    """Of the reply by which a unit tells a live server's clients of a fault."""
    return f"/scbridge/fault/{name}"


def fault_format(name: str) -> str:
    """Of the line that it prints, since a render has no clients."""
    return f"scbridge fault {name} %d\n"


def fault_in(line: str) -> tuple[str, int] | None:
    found = _FAULT.search(line)
    return (found[1], int(found[2])) if found else None
