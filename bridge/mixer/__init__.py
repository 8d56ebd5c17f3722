"""Our nodes on the server: a strip of groups, effects and a fader for each channel."""
