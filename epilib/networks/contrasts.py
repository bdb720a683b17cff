"""Made-up networks of one size and mean degree, each with one feature in a pure form."""

import numpy as np

from epilib.networks.network import Network, simple_network

_SIDE = 32
_NODES = _SIDE**2
_EDGES = 4 * _NODES


def made_up() -> dict[str, Network]:
    """Build the five networks that `epilib.datasets.contrasts` describes."""
    # Unlike a Generator's, this stream is promised never to change with numpy's version.
    rng = np.random.RandomState(1)
    nodes, draws = np.arange(_NODES), 4 * _EDGES

    def anyone(size: int = draws) -> np.ndarray:
        return rng.randint(_NODES, size=size, dtype=np.int64)

    def everyone_first() -> np.ndarray:  # A turn each, so that nobody is left out.
        return np.concatenate([nodes, anyone(draws - _NODES)])

    # A node's share of the other ends falls as its rank to the power -3/5.
    popular = (_NODES * rng.random_sample(draws) ** 2.5).astype(np.int64)
    member = everyone_first()
    friend = np.where(rng.random_sample(draws) < 0.97, member // 16 * 16 + anyone() % 16, anyone())
    row, column = np.divmod(nodes, _SIDE)
    steps = (0, 1), (1, 0), (1, 1), (1, -1)
    beside = [(row + down) % _SIDE * _SIDE + (column + across) % _SIDE for down, across in steps]
    client = everyone_first()
    client = client[client >= 64]
    sides = ["few"] * 64 + ["many"] * (_NODES - 64)
    return {
        "random": _first_edges(everyone_first(), anyone()),
        "hubs": _first_edges(everyone_first(), popular),
        "communities": _first_edges(member, friend, [f"{i // 16 + 1:02}" for i in nodes]),
        "lattice": _first_edges(np.tile(nodes, 4), np.concatenate(beside)),
        "two-sided": _first_edges(client, anyone(len(client)) % 64, sides),
    }


def _first_edges(u: np.ndarray, v: np.ndarray, groups: list[str] | None = None) -> Network:
    """Join the pairs in turn until there are enough edges, passing over self-loops and repeats."""
    _, firsts = np.unique(np.minimum(u, v) * _NODES + np.maximum(u, v), return_index=True)
    kept = np.sort(firsts[u[firsts] != v[firsts]])[:_EDGES]
    return simple_network(range(_NODES), u[kept], v[kept], groups)[0]
