"""The event types that stand for one command to the server, by sclang's keys."""

from scbridge.patterns.core.operands import Event
from scbridge.patterns.events.chords import WHOLE_LIST

_REQUIRED = object()
_ADD_ACTIONS = ("addToHead", "addToTail", "addBefore", "addAfter", "addReplace")
_FILE = {"bufnum": _REQUIRED, "filename": _REQUIRED, "frame": 0, "numframes": 0}
# Each type's command, and its arguments with their defaults.
COMMANDS: dict[str, tuple[str, Event]] = {
    "bus": ("/c_setn", {"out": 0, "array": _REQUIRED}),
    "group": ("/g_new", {"id": _REQUIRED, "addAction": 0, "group": 1}),
    "alloc": ("/b_alloc", {"bufnum": _REQUIRED, "numframes": _REQUIRED, "numchannels": 1}),
    "free": ("/b_free", {"bufnum": _REQUIRED}),
    "gen": ("/b_gen", {"bufnum": _REQUIRED, "gencmd": "sine1", "genflags": 7, "genarray": [1]}),
    "load": ("/b_allocRead", _FILE),
    "read": ("/b_read", {**_FILE, "bufpos": 0, "leaveOpen": 0}),
}


def command_keys(kind: str) -> Event:
    return {key: WHOLE_LIST if key.endswith("array") else 0 for key in COMMANDS[kind][1]}


def command_for(kind: str, event: Event) -> list[object]:
    address, defaults = COMMANDS[kind]
    values = {key: event.get(key, default) for key, default in defaults.items()}
    if missing := [key for key, value in values.items() if value is _REQUIRED]:
        hint = " It frees a buffer; to end a sound, use 'off' or 'kill'." * (kind == "free")
        raise ValueError(f"An event of type {kind!r} needs the key {missing[0]}.{hint}")
    if values.get("addAction") in _ADD_ACTIONS:
        values["addAction"] = _ADD_ACTIONS.index(values["addAction"])
    if kind == "bus":
        array = values["array"] if type(values["array"]) is list else [values["array"]]
        return [address, values["out"], len(array), array]
    return [address, *values.values()]
