"""Batches, seeds and bad arguments."""

from dataclasses import dataclass

import networkx as nx
import numba
import numpy as np
import pytest

from epilib import massaction
from epilib.massaction import SI, SIR, SITAD

CLUB = nx.karate_club_graph()
SUMS = np.arange(1, 35) * np.arange(33, -1, -1) / 34
FLU = SIR(beta=0.5, gamma=0.1)
SIMULATORS = {
    "well mixed": lambda model, **options: massaction.well_mixed(model, 34, **options),
    "atmm": lambda model, **options: massaction.atmm(model, SUMS, **options),
    "matched": lambda model, **options: massaction.on_network(model, CLUB, **options),
    "degree": lambda model, **options: massaction.on_network(model, CLUB, rule="degree", **options),
    "unit": lambda model, **options: massaction.on_network(model, CLUB, rule="unit", **options),
}
each_simulator = pytest.mark.parametrize("simulate", SIMULATORS.values(), ids=SIMULATORS)


@each_simulator
def test_people_are_conserved(simulate):
    model = SITAD(beta1=1, beta2=0.5, gamma1=0.3, delta1=0.7, gamma2=0.1, delta2=0.2)
    result = simulate(model, steps=30, runs=200, n_infected=3, rng=1)
    assert result["I"].shape == (200, 31)
    assert (result.counts >= 0).all() and (result.counts.sum(axis=1) == 34).all()
    assert (result.cases[:, 0] == 3).all() and (np.diff(result.cases) >= 0).all()


@each_simulator
def test_a_seed_gives_one_result_with_any_number_of_threads(simulate, monkeypatch):
    results = []
    for threads, seed in [(1, 1), (3, 1), (3, 2)]:
        monkeypatch.setattr(numba.config, "NUMBA_NUM_THREADS", threads)
        results.append(simulate(FLU, steps=30, runs=3000, rng=seed).counts)
    assert np.array_equal(results[0], results[1])
    assert not np.array_equal(results[0], results[2])


@each_simulator
def test_each_run_of_a_batch_has_its_own_rates(simulate):
    betas = np.tile([0.1, 0.9, 0.4], 1000)
    batch = simulate(SIR(beta=betas, gamma=betas / 3), steps=20, runs=3000, rng=1).counts
    for beta in betas[:3]:
        single = simulate(SIR(beta=beta, gamma=beta / 3), steps=20, runs=3000, rng=1).counts
        assert np.array_equal(batch[betas == beta], single[betas == beta])


@each_simulator
def test_a_step_refuses_a_probability_above_one(simulate):
    with pytest.raises(ValueError, match="gamma=2.*above one"):
        simulate(SIR(beta=1, gamma=2), steps=1, runs=1)


def test_the_equations_take_rates_above_one():
    t = np.linspace(0, 10, 21)
    fast = massaction.solve(SIR(beta=3, gamma=2), 1000, t=t)
    slow = massaction.solve(SIR(beta=0.3, gamma=0.2), 1000, t=10 * t)
    assert np.allclose(fast.counts, slow.counts)
    assert np.allclose(fast["S"], 999 * np.exp(-1.5 * fast["R"] / 1000))


def test_a_matched_rate_above_one_is_capped_at_those_at_risk():
    result = massaction.on_network(SI(beta=50), nx.path_graph(4), steps=4, runs=1, infected=[0])
    assert result["I"].tolist() == [[1, 2, 3, 4, 4]]


def test_a_model_with_an_unknown_state_is_refused():
    @dataclass(frozen=True, kw_only=True)
    class Mistyped(massaction.Model):
        beta: float
        states = ("S", "I")
        infectious = {"J": "beta"}

    with pytest.raises(ValueError, match="'J'"):
        Mistyped(beta=1)


def on_club(model=FLU, **options):
    return massaction.on_network(model, CLUB, **{"steps": 5, "runs": 2, **options})


@pytest.mark.parametrize(
    "call, error, message",
    [
        (lambda: on_club(SIR(beta=1, gamma=1.5)), ValueError, "gamma=1.5.*above one"),
        (lambda: on_club(SIR(beta=1, gamma=[0.5, 1.5])), ValueError, "gamma=1.5.*above one"),
        (
            lambda: on_club(SITAD(beta1=1, beta2=1, gamma1=0.6, delta1=0.6, gamma2=0, delta2=0)),
            ValueError,
            r"gamma1 \+ delta1=1.2",
        ),
        (lambda: SI(beta=-1), ValueError, "beta=-1"),
        (lambda: SI(beta=[0.1, np.nan]), ValueError, "beta"),
        (lambda: SIR(beta=[1, 2], gamma=[0.1] * 3), ValueError, "lengths"),
        (lambda: on_club(SI(beta=1.2), rule="degree"), ValueError, "beta=1.2 is above one"),
        (lambda: on_club(SI(beta=1.2), rule="unit"), ValueError, "beta=1.2 is above one"),
        (lambda: on_club(SI(beta=[1, 2, 3])), ValueError, "runs=2.*3 values"),
        (lambda: on_club(infected=[99]), ValueError, "infected.*99"),
        (lambda: on_club(rule="proposed"), ValueError, "rule.*matched"),
        (lambda: on_club("SIR"), TypeError, "not a model"),
        (lambda: on_club()["E"], ValueError, "state"),
        (lambda: massaction.mean_transmission(CLUB, infected=[99]), ValueError, "infected.*99"),
        (lambda: massaction.infection_order(CLUB, infected=[99]), ValueError, "infected.*99"),
        (lambda: massaction.atmm(FLU, np.eye(3), steps=1, runs=1), ValueError, "row sum"),
        (lambda: massaction.atmm(FLU, [1, -1], steps=1, runs=1), ValueError, "transmission"),
        (lambda: massaction.well_mixed(FLU, 5, steps=1, runs=1, n_infected=6), ValueError, "=6"),
        (lambda: massaction.solve(FLU, 5, t=[2, 1]), ValueError, "increasing"),
    ],
)
def test_bad_arguments_are_refused(call, error, message):
    with pytest.raises(error, match=message):
        call()
