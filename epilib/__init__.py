"""Epidemics on networks: the library behind the book.

The names are listed in ``__init__.pyi``, where editors can read them. Each is imported on first
use, so ``import epilib`` loads none of numba, sympy, pandas and matplotlib.
"""

import lazy_loader

__version__ = "0.1.0"

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
