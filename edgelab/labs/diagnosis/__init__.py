"""Find out why an answer is wrong. `explaining.py` asks the other modules in turn."""
