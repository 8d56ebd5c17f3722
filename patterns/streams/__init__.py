"""Reading a pattern. A pattern holds only its arguments: the state of a reading is here."""
