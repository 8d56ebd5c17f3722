"""What helps at any prompt or in a notebook: completion, and cells that are run again."""
