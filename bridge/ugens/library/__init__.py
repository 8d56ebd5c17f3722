"""The unit generators. Those in stock.py are generated, and the rest written by hand."""
