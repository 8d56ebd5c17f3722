"""What we hold on a live server, and getting it back after an outage."""
