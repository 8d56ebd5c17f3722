"""The two prompts of `scbridge live`."""
