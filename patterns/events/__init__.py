"""Events, which are dicts of keys, and the notes that are made of them."""
