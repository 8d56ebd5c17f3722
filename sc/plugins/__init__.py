"""From object code to a unit generator that a server can load, with no compiler or linker."""
