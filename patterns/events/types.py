"""The values of an event's `type`."""

NOTE_TYPES = ("note", "rest", "grain")
# The output does something else with these than play a note of their instrument.
OTHER_TYPES = (
    "set",
    "on",
    "off",
    "kill",
    "midi",
    "bus",
    "group",
    "alloc",
    "free",
    "gen",
    "load",
    "read",
)
