"""sclang's methods of numbers and lists, as functions and as the class Array."""
