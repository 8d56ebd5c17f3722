"""Watch mode. It wraps calls of the core, so that a file run again changes only what differs."""
