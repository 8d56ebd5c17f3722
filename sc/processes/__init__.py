"""Programs that we start, and that never outlive us."""
