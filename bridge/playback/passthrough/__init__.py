"""The user's own commands to the server, its replies, and the values on its buses."""
