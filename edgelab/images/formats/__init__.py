"""One module for each family of file formats. `decoding.py` chooses among them."""
