"""The simulators against exact distributions."""

import networkx as nx
import numpy as np
import pytest

import epilib
from tests.simulation.chains import assert_follows, final_size_law, prevalence_law

KITE = nx.Graph([(0, 1), (0, 2), (1, 2), (2, 3), (3, 4)])
GRAPHS = {"kite": KITE, "complete": nx.complete_graph(5), "star": nx.star_graph(4)}


@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("beta", [0.4, 3])
def test_final_sizes_follow_the_chain(name, beta):
    sizes = epilib.final_sizes(GRAPHS[name], beta=beta, gamma=1.3, infected=[1], runs=10**6, rng=1)
    assert_follows(sizes, final_size_law(GRAPHS[name], "SISSS", beta, 1.3))


@pytest.mark.parametrize("infected", [[1], None])
def test_final_sizes_leave_out_the_recovered(infected):
    starts = ["RISSS"] if infected else ["RISSS", "RSISS", "RSSIS", "RSSSI"]
    law = np.mean([final_size_law(KITE, start, 2, 1) for start in starts], axis=0)
    options = {"infected": infected, "recovered": [0], "runs": 10**6, "rng": 1}
    assert_follows(epilib.final_sizes(KITE, beta=2, gamma=1, **options), law[1:])


def test_random_first_cases_are_a_fresh_uniform_sample_in_each_run():
    starts = ["".join("SI"[i in pair] for i in range(5)) for pair in nx.complete_graph(5).edges]
    law = np.mean([final_size_law(KITE, start, 1, 1) for start in starts], axis=0)
    assert_follows(epilib.final_sizes(KITE, beta=1, gamma=1, n_infected=2, runs=10**6, rng=2), law)


def test_sir_follows_the_chain_in_size_and_in_time():
    network, rng = epilib.Network.from_networkx(KITE), np.random.default_rng(3)
    runs = [epilib.sir(network, beta=2, gamma=0.7, infected=[0], rng=rng) for _ in range(40_000)]
    assert_follows([run.final_size for run in runs], final_size_law(KITE, "ISSSS", 2, 0.7))
    assert_follows([run.at(0.8) for run in runs], prevalence_law(KITE, "ISSSS", 2, 0.7, 0.8, "R"))


def test_sir_waits_and_credits_infectors_as_si_on_a_triangle_should():
    network, rng = epilib.Network.from_networkx(nx.complete_graph(3)), np.random.default_rng(4)
    runs = [epilib.sir(network, beta=2, gamma=0, infected=[0], rng=rng) for _ in range(30_000)]
    found = epilib.estimate([(run.t[-1], np.sum(run.infector == 0)) for run in runs])
    epilib.check("two waits of rate 2β", found[0], 0.5, resolution=0.01)
    epilib.check("the second case is a toss-up", found[1], 1.5, resolution=0.03)


def test_copies_of_a_graph_follow_the_chain_when_firings_are_drawn_ahead():
    copies = 100_000
    edges = (np.array(KITE.edges) + 5 * np.arange(copies)[:, None, None]).reshape(-1, 2)
    network = epilib.Network.from_edges(edges, nodes=range(5 * copies))
    run = epilib.sir(network, beta=2, gamma=0.7, infected=range(0, 5 * copies, 5), rng=8)
    times = run.infection_time.reshape(copies, 5)
    assert_follows(np.isfinite(times).sum(axis=1), final_size_law(KITE, "ISSSS", 2, 0.7))
    mean = np.arange(6) @ prevalence_law(KITE, "ISSSS", 2, 0.7, 0.8, "R")
    assert abs(run.at(0.8) / copies - mean) < 4 * 2.5 / np.sqrt(copies)  # 2.5 bounds the spread.
    assert np.all(np.diff(run.t) >= 0)


def test_new_edges_overtake_those_drawn_ahead():
    # Many pairs fill the pool. Each hub's first leaf is then due well within one queue's span.
    hubs, leaves, pairs = 500, 400, 30_000
    edges = [("source", ("pair", i)) for i in range(pairs)]
    edges += [("source", hub) for hub in range(hubs)]
    edges += [(hub, (hub, leaf)) for hub in range(hubs) for leaf in range(leaves)]
    network, rng = epilib.Network.from_edges(edges), np.random.default_rng(9)
    waits = []
    for _ in range(80):
        times = epilib.sir(network, beta=1, gamma=0, infected=["source"], rng=rng).infection_time
        at_hubs, at_leaves = np.split(times[1 + pairs :], [hubs])
        waits.extend(at_leaves.reshape(hubs, leaves).min(axis=1) - at_hubs)
    epilib.check("first of 400", epilib.estimate(waits), 1 / leaves, resolution=0.021 / leaves)


@pytest.mark.parametrize(("beta", "gamma", "t"), [(0.9, 1, 0.6), (2.5, 0.8, 0.7)])
def test_sis_follows_its_master_equation(beta, gamma, t):
    graph = nx.star_graph(7)  # A hub of degree 7 shares a band of rates with degree 8.
    graph.add_edges_from([(1, 2), (2, 3)])
    network, rng = epilib.Network.from_networkx(graph), np.random.default_rng(5)
    ends = [
        epilib.sis(network, beta=beta, gamma=gamma, infected=[0, 3], t_max=t, rng=rng).I[-1]
        for _ in range(20_000)
    ]
    assert_follows(ends, prevalence_law(graph, "ISSISSSS", beta, gamma, t, "S"))


@pytest.mark.parametrize("t", [0.3, 2])
def test_copies_of_a_graph_follow_the_sis_chain_when_turns_are_drawn_ahead(t):
    copies, rng = 50_000, np.random.default_rng(10)
    edges = (np.array(KITE.edges) + 5 * np.arange(copies)[:, None, None]).reshape(-1, 2)
    network = epilib.Network.from_edges(edges, nodes=range(5 * copies))
    options = {"infected": range(0, 5 * copies, 5), "t_max": t, "rng": rng}
    ends = [epilib.sis(network, beta=0.9, gamma=1, **options).I[-1] / copies for _ in range(30)]
    mean = np.arange(6) @ prevalence_law(KITE, "ISSSS", 0.9, 1, t, "S")
    epilib.check("cases in a copy", epilib.estimate(ends), mean, resolution=0.01 * mean)
    assert len(epilib.sis(network, beta=0, gamma=0, **options).t) == 1


@pytest.mark.parametrize("beta", [0.1, 1.5])
def test_a_long_sis_run_has_the_stationary_mean_of_the_complete_graph(beta):
    n, k = 60, np.arange(1, 60)
    weights = np.cumprod([1, *(beta * k * (n - k) / (k + 1))])  # Detailed balance, given I > 0.
    run = epilib.sis(nx.complete_graph(n), beta=beta, gamma=1, n_infected=30, t_max=8000, rng=6)
    assert len(run.t) > 500_000 and np.all(np.diff(run.t) >= 0)
    samples = epilib.estimate(run.at(np.arange(10, 8000, 2)))
    mean = np.average(np.arange(1, n + 1), weights=weights)
    epilib.check("endemic level", samples, mean, resolution=0.005 * mean)


def test_self_loops_do_not_transmit():
    graph = nx.Graph([(0, 1), (0, 0), (1, 1)])
    with pytest.warns(UserWarning, match="2 self-loop") as caught:
        sizes = epilib.final_sizes(graph, beta=1, gamma=1, runs=100_000, rng=7)
    assert len(caught) == 1 and caught[0].filename == __file__
    assert_follows(sizes, np.array([0, 0.5, 0.5]))
