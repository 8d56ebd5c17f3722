"""What is checked and loaded before a pattern plays."""
