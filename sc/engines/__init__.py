"""Finding an engine, starting it on a sound system, and reading its log."""
