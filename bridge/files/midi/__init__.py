"""Standard MIDI Files, to and from patterns."""
