"""Running a user's file, in real time or into a render."""
