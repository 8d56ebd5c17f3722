"""The sequencer's ways with a note: when it starts, where it goes, and what it ignores."""
