"""scipy's distribution classes as priors."""

import numpy as np
import pytest
from scipy import integrate, stats

from epilib import abc, check, estimate

PRIORS = {
    "Uniform": stats.Uniform(a=0.2, b=0.7),
    "Normal": stats.Normal(mu=0.4, sigma=0.1),
    "made": stats.make_distribution(stats.beta)(a=2, b=5),
    "truncated": stats.truncate(stats.Normal(mu=0.3, sigma=0.3), 0, 1),
    "mixture": stats.Mixture(
        [stats.Uniform(a=0.0, b=0.5), stats.Uniform(a=0.6, b=1.0)], weights=[0.3, 0.7]
    ),
}


def heads(p, rng):
    return rng.binomial(10, p.clip(0, 1))


@pytest.mark.parametrize("name", PRIORS)
@pytest.mark.parametrize("method", [abc.rejection, abc.replenishment])
def test_the_posterior_mean_is_exact_and_seeded(name, method):
    prior = PRIORS[name]
    options = {"simulations": 20_000} if method is abc.rejection else {}

    def mean(seed):
        return method(heads, 7, {"p": prior}, particles=300, rng=seed, **options)["p"].mean()

    p = np.linspace(0, 1, 20_001)
    density = prior.pdf(p) * stats.binom.pmf(7, 10, p)
    exact = integrate.trapezoid(p * density) / integrate.trapezoid(density)
    means = [mean(seed) for seed in range(30)]
    check("mean", estimate(means), exact, resolution=0.02 * exact)
    assert mean(0) == means[0]


@pytest.mark.parametrize("parameters", [{"a": 1, "b": 0}, {"a": [0, 0.5], "b": 1}])
def test_a_prior_is_one_valid_distribution(parameters):
    with pytest.raises(ValueError, match=r"priors\['p'\].*no single density"):
        abc.replenishment(heads, 7, {"p": stats.Uniform(**parameters)})


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs scipy 1.16")
def test_a_discrete_prior_is_refused():
    with pytest.raises(ValueError, match="continuous"):
        abc.replenishment(heads, 7, {"p": stats.Binomial(n=1, p=0.5)})


def test_a_class_is_no_prior():
    with pytest.raises(TypeError, match="no prior"):
        abc.replenishment(heads, 7, {"p": stats.Uniform})
