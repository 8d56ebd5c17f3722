"""The methods that all patterns have."""
