"""Sockets to a server, replies, and the quality of the link."""
