"""Bad input names its key and a remedy."""

import pytest

import queuemodels as qm


def phases(initial, generator):
    return {"system.lifetime": {"family": "phase_type", "initial": initial, "generator": generator}}


@pytest.mark.parametrize(
    ("model", "changes", "message"),
    [
        ("startup", {"system.arrival_rate": -1}, r"system\.arrival_rate must be a number above 0"),
        ("startup", {"system.arrival_rate": float("nan")}, r"system\.arrival_rate"),
        ("startup", {"costs.setup": float("inf")}, r"costs\.setup"),
        ("startup", {"costs.setup": 10**400}, r"costs\.setup.*huge"),
        ("startup", {"costs.setup": "5"}, r"costs\.setup.*without quotes"),
        ("startup", {"costs.setup": "1,5"}, r"costs\.setup.*comma is not read here. Write 1.5"),
        ("startup", {"costs.setup": True}, r"costs\.setup"),
        ("startup", {"costs": {"holding": 1}}, r"costs\.setup is missing"),
        ("startup", {"system.arival_rate": 1}, r"Did you mean 'arrival_rate'"),
        ("startup", {"system.service": 2}, r"system\.service must be a distribution"),
        ("startup", {"system.service": {"family": "weibul"}}, r"Did you mean 'weibull'"),
        (
            "startup",
            {"system.service": {"family": "exponential"}},
            r"system\.service\.mean is miss",
        ),
        ("startup", {"system.service": qm.Deterministic(0)}, r"system\.service\.mean"),
        (
            "startup",
            {"system.service": {"family": "uniform", "low": 2, "high": 1}},
            r"system\.service\.low",
        ),
        (
            "startup",
            {"system.service": {"family": "empirical", "values": [1, -2]}},
            r"system\.service\.values\[1\]",
        ),
        (
            "startup",
            {
                "system.service": {
                    "family": "hyperexponential",
                    "probabilities": [0.5, 0.4],
                    "rates": [1, 2],
                }
            },
            "add up to 1",
        ),
        ("startup", {"policy.N": 2.5}, r"policy\.N must be a whole number"),
        ("startup", {"policy.N": 2_000_000}, r"policy\.N.*1,000,000"),
        ("startup", {"policy.N": {"min": 5, "max": 2}}, r"policy\.N\.min"),
        ("startup", {"limits.mean_in_sytem": {"max": 1}}, r"Did you mean 'mean_in_system'"),
        ("startup", {"costs.holding": 0}, r"costs\.holding is 0"),
        ("startup", {"costs.holding": 1e-12}, r"policy\.N is beyond the limit"),
        ("batch_vacations", {"costs.holding": 0}, r"costs\.holding is 0"),
        ("batch_vacations", {"policy.N": 100_001}, r"policy\.N.*100,000"),
        ("working_breakdowns", {"costs.holding": 0}, r"costs\.holding is 0"),
        (
            "working_breakdowns",
            {"costs.holding": 0, "policy.N": 2, "costs.off": 600},
            "holding is 0",
        ),
        ("working_breakdowns", {"costs.fast_rate": 0}, r"costs\.fast_rate is 0"),
        ("working_breakdowns", {"costs.slow_rate": 0}, r"costs\.slow_rate is 0"),
        ("triadic_repair", {"system.machines": 12}, r"system\.failure_probability is at most"),
        ("triadic_repair", {"policy.Q": 5}, r"Q < N < M.*policy\.Q = 5"),
        ("triadic_repair", {"policy.M": 11}, r"policy\.M = 11"),
        (
            "triadic_repair",
            {"system": {"machines": 1000, "failure_probability": 1e-4}, "policy": {}},
            r"system\.machines = 1,000.*Hold policy",
        ),
        ("age_replacement", {"policy.age": "nevr"}, r'policy\.age must be a number or "never"'),
        ("age_replacement", phases([1, 0], [[-1, 2], [0, -1]]), r"generator\[0\] must add up"),
        ("age_replacement", phases([1, 0], [[-1, 1], [1, -1]]), r"generator never ends"),
        ("age_replacement", phases([1, 0], [[-1, -1], [0, -1]]), r"generator\[0\]\[1\]"),
        ("age_replacement", phases([1, 0], [[-1]]), r"generator must be 2 rows"),
    ],
)
def test_message(model, changes, message):
    with pytest.raises(qm.InputError, match=message):
        qm.solve(qm.preset(model).replace(changes))


@pytest.mark.parametrize("model", ["startup", "batch_vacations", "working_breakdowns"])
def test_overload_names_the_rate_that_would_be_stable(model):
    scenario = qm.preset(model)
    scenario = scenario.replace({"policy": qm.solve(scenario).policy, "system.arrival_rate": 9})
    with pytest.raises(qm.OverloadError, match=r"load is [\d,.]+%") as raised:
        qm.solve(scenario)
    edge = float(str(raised.value).split("arrival_rate below ")[1].split()[0].rstrip(".,"))
    assert (
        qm.solve(scenario.replace({"system.arrival_rate": edge * 0.999})).measures["load"] > 0.998
    )
    with pytest.raises(qm.OverloadError):
        qm.solve(scenario.replace({"system.arrival_rate": edge * 1.001}))


def test_free_holding_or_speed_is_fine_where_an_optimum_exists():
    dear_off = {"costs.holding": 0, "costs.setup": 0, "costs.off": 500}
    assert qm.solve(qm.preset("startup").replace(dear_off)).policy == {"N": 1}
    capped = {"costs.fast_rate": 0, "policy.fast_rate": {"max": 9}}
    assert qm.solve(qm.preset("working_breakdowns").replace(capped)).policy["fast_rate"] == 9
