"""Degree distributions: the formula, the numbers, the probabilities and the draws all agree."""

from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import sympy as sp
from scipy import stats

from epilib import Network, check, estimate
from epilib.edgebased import Empirical, Geometric, NegativeBinomial, Poisson, Regular

FAMILIES = [
    Poisson(5),
    Geometric(3),
    NegativeBinomial(4, 0.3),
    NegativeBinomial(2.5, 2),
    Regular(1),
    Regular(4),
    Empirical([0, 1, 1, 2, 7]),
    Empirical(range(30)),
]
x = sp.Symbol("x")


@pytest.mark.parametrize("degrees", FAMILIES, ids=repr)
@pytest.mark.parametrize("order", [0, 1, 2, 3])
def test_the_generating_function_is_its_power_series_and_its_formula(degrees, order):
    points = [0.0, 0.3, 0.99, 1.0]
    series = np.polynomial.Polynomial(degrees.pmf(np.arange(400))).deriv(order)(points)
    formula = degrees.pgf(x, order)
    assert degrees.pgf(points, order) == pytest.approx(series, rel=1e-10)
    assert [degrees._derivative(order)(point) for point in points] == pytest.approx(series)
    assert [float(formula.subs(x, point)) for point in points] == pytest.approx(series)


@pytest.mark.parametrize("degrees", FAMILIES, ids=repr)
def test_draws_have_the_right_mean_and_chance_of_a_low_degree(degrees):
    drawn = degrees.sample(400_000, rng=1)
    check("mean", estimate(drawn), degrees.mean, resolution=0.015 * degrees.mean)
    check("G(0.8)", estimate(0.8**drawn), degrees.pgf(0.8), resolution=0.015 * degrees.pgf(0.8))


def test_probabilities_match_scipy():
    k = np.arange(60)
    assert NegativeBinomial(5, 0.5).pmf(k) == pytest.approx(stats.nbinom.pmf(k, 2, 1 / 3.5))
    assert Geometric(5).pmf(k) == pytest.approx(stats.geom.pmf(k + 1, 1 / 6))


@pytest.mark.parametrize("kappa", [0, 1e-300, 1e-12])
def test_a_vanishing_kappa_is_poisson(kappa):
    degrees, k, points = NegativeBinomial(5, kappa), np.arange(30), np.linspace(0, 1, 5)
    assert degrees.pmf(k) == pytest.approx(stats.poisson.pmf(k, 5), rel=1e-9)
    assert degrees.pgf(points, 2) == pytest.approx(25 * np.exp(5 * (points - 1)), rel=1e-10)
    check("variance", estimate((degrees.sample(400_000, rng=2) - 5) ** 2), 5, resolution=0.1)


def test_parameters_may_be_symbols():
    mean, kappa = sp.symbols("m kappa", positive=True)
    assert sp.simplify(NegativeBinomial(mean, kappa).mean_excess - mean * (1 + kappa)) == 0
    assert Poisson(mean).pgf(x) == sp.exp(mean * (x - 1))
    with pytest.raises(TypeError, match="symbol"):
        Poisson(mean).sample(3)


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: Poisson(0), ValueError, "mean=0"),
        (lambda: Poisson("5"), TypeError, "mean='5'"),
        (lambda: NegativeBinomial(5, -1), ValueError, "kappa=-1"),
        (lambda: Regular(2.5), TypeError, "k=2.5"),
        (lambda: Empirical([]), ValueError, "degrees"),
        (lambda: Empirical([1, -2]), ValueError, "degrees holds -2"),
        (lambda: Empirical([0.5, 0.5]), ValueError, "degrees holds 0.5"),
        (lambda: Empirical([(0, 2), (1, 3)]), ValueError, "flat list"),
        (lambda: Poisson(5).pgf(1.5), ValueError, "x=1.5"),
        (lambda: Poisson(5).pgf(1, -1), ValueError, "derivative=-1"),
    ],
)
def test_bad_arguments_are_named(call, error, words):
    with pytest.raises(error, match=words):
        call()


CLUB = nx.karate_club_graph()
BY_NODE = dict(CLUB.degree)
LISTED = list(BY_NODE.values())


@pytest.mark.parametrize(
    "given",
    [CLUB, nx.relabel_nodes(CLUB, str), Network.from_networkx(CLUB), pd.Series(BY_NODE)],
    ids=["graph", "named nodes", "Network", "Series"],
)
def test_a_network_gives_its_degrees(given):
    degrees = Empirical(given)
    assert degrees.pmf(np.arange(18)) * 34 == pytest.approx(nx.degree_histogram(CLUB))
    assert degrees.mean_excess == pytest.approx(88 / 13)


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (BY_NODE, r"degrees.values\(\)"),
        (Counter(LISTED), r"elements\(\)"),
        (CLUB.degree, "for _, k in graph.degree"),
        (CLUB.nodes, "NodeView"),
        (BY_NODE.keys(), "dict_keys"),
        (set(LISTED), "repeats"),
        (pd.Series(LISTED).value_counts(), "value_counts"),
        (pd.Series(LISTED, name="k").value_counts().sort_index(), "value_counts"),
        (pd.DataFrame({"k": LISTED}).value_counts(), "value_counts"),
        (pd.DataFrame({"k": LISTED}).groupby("k").size(), "value_counts"),
        (pd.DataFrame(CLUB.degree), "flat list"),
        (nx.DiGraph(CLUB), "directed"),
        (Network.from_networkx(CLUB, weight="weight"), r"\.unweighted\(\)"),
    ],
)
def test_labels_and_tallies_are_never_taken_for_degrees(given, words):
    with pytest.raises((TypeError, ValueError), match=words):
        Empirical(given)
