"""From our time to a server's timetags."""
