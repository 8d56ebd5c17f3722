"""Compiling Python functions into unit generators that run inside the server."""
