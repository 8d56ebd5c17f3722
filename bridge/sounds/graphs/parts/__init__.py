"""What stands in a graph by way of a buffer: arrays, tables, samples and control streams."""
