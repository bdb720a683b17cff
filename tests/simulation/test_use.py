"""Labels, first cases, odd graphs, odd rates and seeds."""

import os
import pickle
import subprocess
import sys
from functools import partial

import networkx as nx
import numpy as np
import pytest

import epilib

PATH = nx.path_graph(3)
SIMULATORS = [epilib.sir, partial(epilib.sis, t_max=3), partial(epilib.final_sizes, runs=5)]
each_simulator = pytest.mark.parametrize("simulate", SIMULATORS, ids=["sir", "sis", "sizes"])
pytestmark = pytest.mark.filterwarnings("error")


def first_count(result):
    return result[0] if isinstance(result, np.ndarray) else result.I[0]


@each_simulator
@pytest.mark.parametrize(
    "graph", [nx.grid_2d_graph(3, 3), nx.path_graph("abc"), nx.empty_graph(4), nx.empty_graph(1)]
)
def test_any_labels_and_edgeless_graphs_need_no_first_case(simulate, graph):
    assert first_count(simulate(graph, beta=0, gamma=1, rng=1)) == 1
    assert first_count(simulate(graph, beta=2, gamma=1, rng=1)) >= 1


@each_simulator
@pytest.mark.parametrize(
    ("graph", "arguments", "error", "message"),
    [
        (nx.path_graph("01"), {"infected": [0]}, ValueError, "0 is not a node.*mean '0'"),
        (nx.path_graph("ab"), {"infected": "a"}, TypeError, r"write infected=\['a'\]"),
        (nx.grid_2d_graph(2, 2), {"infected": (0, 1)}, TypeError, r"\[\(0, 1\)\]"),
        (PATH, {"infected": 0}, TypeError, "not a list"),
        (PATH, {"infected": []}, ValueError, "infected is empty"),
        (PATH, {"infected": [0], "n_infected": 1}, ValueError, "only one"),
        (PATH, {"n_infected": 4}, ValueError, "n_infected=4"),
        (PATH, {"n_infected": 0.5}, TypeError, "n_infected=0.5"),
        (PATH, {"beta": -1}, ValueError, "beta=-1"),
        (PATH, {"gamma": np.nan}, ValueError, "gamma=nan"),
        (PATH, {"beta": np.inf}, ValueError, "beta=inf"),
        (PATH, {"beta": "1"}, TypeError, "beta='1'"),
        (PATH, {"rng": 1.5}, TypeError, "rng=1.5"),
        (nx.DiGraph([(0, 1)]), {}, ValueError, "to_undirected"),
        (nx.Graph(), {}, ValueError, "0 susceptible"),
        ([(0, 1)], {}, TypeError, "from_edges"),
    ],
)
def test_bad_arguments_are_named(simulate, graph, arguments, error, message):
    with pytest.raises(error, match=message):
        simulate(graph, **{"beta": 1, "gamma": 1, **arguments})


@each_simulator
def test_a_label_given_twice_counts_once(simulate):
    assert first_count(simulate(PATH, beta=0, gamma=1, infected=[0, 0, 2])) == 2


def test_the_recovered_block_the_way():
    run = epilib.sir(PATH, beta=100, gamma=1, infected=[0], recovered=[1], rng=1)
    assert np.column_stack([run.S, run.I, run.R]).tolist() == [[1, 1, 1], [1, 0, 2]]
    assert run.final_size == 1


def test_random_first_cases_are_never_recovered():
    for seed in range(30):
        run = epilib.sir(PATH, beta=1, gamma=1, recovered=[0, 1], rng=seed)
        assert run.infection_time.tolist() == [np.inf, np.inf, 0]


@pytest.mark.parametrize("simulate", [SIMULATORS[0], SIMULATORS[2]])
def test_a_node_cannot_be_infected_and_recovered(simulate):
    with pytest.raises(ValueError, match="1 is in both"):
        simulate(PATH, beta=1, gamma=1, infected=[0, 1], recovered=[1])


@pytest.mark.parametrize("simulate", [epilib.sir, epilib.sis])
@pytest.mark.parametrize(("beta", "gamma"), [(1, 0.01), (1, 0), (0, 0.01), (1e-308, 0)])
def test_a_run_that_was_cut_short_knows_no_later_time(simulate, beta, gamma):
    run = simulate(nx.path_graph(99), beta=beta, gamma=gamma, t_max=1, rng=1)
    assert run.at(1) == run.I[-1] and run.cut_at == 1
    with pytest.raises(ValueError, match="reaches 20.*t_max=1"):
        pickle.loads(pickle.dumps(run)).at([0, 20], "S")


@pytest.mark.parametrize("simulate", [epilib.sir, epilib.sis])
@pytest.mark.parametrize(("beta", "gamma", "left"), [(0.1, 50, 0), (0, 0, 1), (5, 0, 30)])
def test_a_run_that_ended_knows_every_time(simulate, beta, gamma, left):
    # At t_max the clique is all infected, but many of its edges have yet to fire.
    graph = nx.disjoint_union(nx.complete_graph(30), PATH)
    run = simulate(graph, beta=beta, gamma=gamma, infected=[0], t_max=0.3, rng=1)
    assert run.at([20, np.inf]).tolist() == [left, left]


def test_results_without_a_record_of_their_cut_still_work():
    t, S, I, R = np.array([[0, 1], [1, 1], [1, 0], [0, 1]])
    for run in (epilib.SISResult(t, S, I), epilib.SIRResult(t, S, I, R, t, t)):
        del vars(run)["cut_at"]  # As in a pickle from version 0.1.0.
        assert pickle.loads(pickle.dumps(run)).at([0, 20]).tolist() == [1, 0]


def test_first_cases_that_infect_nobody_are_in_the_results():
    graph = nx.Graph([("a", "b")])
    graph.add_node("alone")
    run = epilib.sir(graph, beta=5, gamma=1, infected=["alone"], rng=1)
    assert run.infection_time.tolist() == [np.inf, np.inf, 0]
    assert run.infector.tolist() == [-1, -1, -1]


def test_the_history_and_the_tree_tell_one_story():
    school = epilib.datasets.load("primary_school")
    run = epilib.sir(school, beta=0.02, gamma=0.25, n_infected=5, rng=1)
    cases = np.flatnonzero(run.infector >= 0)
    assert len(cases) + 5 == run.final_size == run.R[-1] > 100
    assert school.adjacency()[cases, run.infector[cases]].all()
    assert np.all(run.infection_time[run.infector[cases]] < run.infection_time[cases])
    assert np.array_equal(np.sort(run.infection_time[cases]), run.t[1:][np.diff(run.S) < 0])
    assert np.all(np.abs(np.diff(run.I)) == 1) and np.all(np.diff(run.t) > 0)

    cut = epilib.sir(school, beta=0.02, gamma=0.25, n_infected=5, t_max=3, rng=1)
    assert np.array_equal(cut.I, run.I[run.t <= 3])
    assert cut.final_size == np.sum(run.infection_time <= 3)


@pytest.mark.parametrize("gamma", [0, 1e-6, 1e-300])
def test_overwhelming_transmission_reaches_everyone(gamma):
    graph = epilib.Network.from_networkx(nx.barabasi_albert_graph(3000, 3, seed=1))
    run = epilib.sir(graph, beta=1, gamma=gamma, rng=1)
    assert run.final_size == 3000 and run.R[-1] == (3000 if gamma else 0)
    assert epilib.final_sizes(graph, beta=1, gamma=gamma, runs=3, rng=1).tolist() == [3000] * 3
    assert epilib.sis(graph, beta=1, gamma=gamma, t_max=100, rng=1).I.max() == 3000


def test_with_no_rates_nothing_happens():
    assert epilib.sir(PATH, beta=0, gamma=0).t.tolist() == [0]
    assert epilib.sis(PATH, beta=0, gamma=0, t_max=1).t.tolist() == [0]
    assert epilib.final_sizes(PATH, beta=0, gamma=0, runs=2).tolist() == [1, 1]


@pytest.mark.parametrize("scale", [1e-9, 7, 1e9])
def test_scaling_both_rates_changes_only_the_clock(scale):
    graph, start = nx.karate_club_graph(), {"n_infected": 3, "rng": 1}
    slow, fast = (epilib.sir(graph, beta=0.5 * c, gamma=c, **start) for c in (1, scale))
    assert np.array_equal(slow.I, fast.I) and np.allclose(slow.t, fast.t * scale)
    sizes = [epilib.final_sizes(graph, beta=0.5 * c, gamma=c, runs=99, **start) for c in (1, scale)]
    assert np.array_equal(*sizes)


def test_one_seed_gives_one_result_in_any_process_with_any_threads():
    script = """
import hashlib, epilib, networkx as nx
g = nx.relabel_nodes(nx.karate_club_graph(), str)
rates = dict(beta=0.5, gamma=1, rng=9)
found = [
    epilib.final_sizes(g, runs=50_000, n_infected=2, **rates),
    epilib.sir(g, infected={"1", "20", "33"}, **rates).t,
    epilib.sis(g, n_infected=4, t_max=3, **rates).t,
]
print(hashlib.sha256(b"".join(x.tobytes() for x in found)).hexdigest())
"""
    results = {
        subprocess.check_output(
            [sys.executable, "-c", script],
            env={**os.environ, "NUMBA_NUM_THREADS": n, "PYTHONHASHSEED": n},
        )
        for n in "13"
    }
    assert len(results) == 1
