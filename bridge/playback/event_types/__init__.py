"""Events whose `type` is not a note: they change a sound, or go to a MIDI port or the server."""
