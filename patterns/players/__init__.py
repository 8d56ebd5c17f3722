"""Playing patterns in time, and following edits to them. It knows beats, not seconds or threads."""
