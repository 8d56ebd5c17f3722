"""What only a live bridge needs: recovery, Ctrl-C, and threads for users' functions."""
