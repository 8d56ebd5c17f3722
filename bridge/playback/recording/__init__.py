"""From a sequencer to sound files: renders, live recordings, and the stems of both."""
