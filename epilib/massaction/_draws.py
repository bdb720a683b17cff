"""Exact binomial and Poisson draws from a run's own stream, by inversion."""

import math

import numpy as np

from epilib._compiled import inline, kernel, lgamma, uniform

# Below this mean, counting up from zero is quicker than finding the probability of the mode.
_SMALL = 30.0


@inline
def binomial(stream: np.ndarray, n: int, p: float) -> int:
    """Draw from Binomial(n, p). A ``p`` above one counts as one."""
    if n == 0 or p <= 0:
        return 0
    return n if p >= 1 else _binomial(uniform(stream), n, p)


@inline
def poisson(stream: np.ndarray, mean: float, cap: int) -> int:
    """Draw the smaller of a Poisson number and ``cap``."""
    if cap == 0 or mean <= 0:
        return 0
    if mean > 2.0 * cap + 200:  # The chance of falling short of the cap is below 10⁻⁴⁰.
        return cap
    return min(cap, _poisson(uniform(stream), mean))


@kernel
def _binomial(u: float, n: int, p: float) -> int:
    rare = min(p, 1 - p)
    odds = rare / (1 - rare)
    start, log_mass = 0, n * math.log1p(-rare)
    if n * rare > _SMALL:
        start = int((n + 1) * rare)
        log_mass += start * math.log(odds) + lgamma(n + 1.0)
        log_mass -= lgamma(start + 1.0) + lgamma(n - start + 1.0)
    k = min(n, _invert(u, start, math.exp(log_mass), float(n), 1.0, odds))
    return k if p <= 0.5 else n - k


@kernel
def _poisson(u: float, mean: float) -> int:
    start, log_mass = 0, -mean
    if mean > _SMALL:
        start = int(mean)
        log_mass += start * math.log(mean) - lgamma(start + 1.0)
    return _invert(u, start, math.exp(log_mass), 1.0, 0.0, mean)


@kernel
def _invert(u: float, start: int, mass: float, a: float, b: float, c: float) -> int:
    """Take probabilities from ``u``, working outwards from ``start``, until it is used up.

    ``mass`` is P(start), and P(k + 1) / P(k) = c (a - b k) / (k + 1) in both distributions.
    """
    low = high = start
    low_mass = high_mass = mass
    u -= mass
    while u >= 0:
        if low > 0:
            low_mass *= low / (c * (a - b * (low - 1)))
            low -= 1
            u -= low_mass
            if u < 0:
                return low
        high_mass *= c * (a - b * high) / (high + 1)
        high += 1
        u -= high_mass
        if high_mass < 1e-20 and (low == 0 or low_mass < 1e-20):  # Only rounding is left.
            return start
    return high
