"""Compiled versions of the three hottest functions. They need the ``fast`` extra, which is Numba.

Each takes the arguments of the NumPy function, and hands over to it for the cases that are not
compiled: signals, volumes, colour, holes, a spacing, the ``"partial"`` border, and operators
other than 3×3.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
