"""Real contact networks, by name."""

from epilib.networks.datasets import contacts, contrasts, load, locate

__all__ = ["contacts", "contrasts", "load", "locate"]
