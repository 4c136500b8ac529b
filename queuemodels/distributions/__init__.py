"""Distributions of times and batch sizes, and how they are read from a scenario."""

from collections.abc import Mapping

from queuemodels.distributions.base import Distribution, Family
from queuemodels.distributions.batches import BatchSize, FixedBatch, GeometricBatch, TableBatch
from queuemodels.distributions.elementary import Deterministic, Exponential, Uniform
from queuemodels.distributions.empirical import Empirical
from queuemodels.distributions.gamma import Erlang, Gamma
from queuemodels.distributions.hyperexponential import Hyperexponential
from queuemodels.distributions.lognormal import Lognormal
from queuemodels.distributions.phase_type import PhaseType
from queuemodels.distributions.scipy_forms import from_scipy, is_from_scipy
from queuemodels.distributions.weibull import Weibull
from queuemodels.errors import InputError, quoted, unknown

__all__ = [
    "BatchSize",
    "Deterministic",
    "Distribution",
    "Empirical",
    "Erlang",
    "Exponential",
    "Family",
    "FixedBatch",
    "Gamma",
    "GeometricBatch",
    "Hyperexponential",
    "Lognormal",
    "PhaseType",
    "TableBatch",
    "Uniform",
    "Weibull",
]

_TIMES: tuple[type[Family], ...] = (
    *(Exponential, Deterministic, Erlang, Gamma, Lognormal, Weibull),
    *(Uniform, Hyperexponential, PhaseType, Empirical),
)
TIME_FAMILIES = {family.family: family for family in _TIMES}
BATCH_FAMILIES: dict[str, type[Family]] = {
    family.family: family for family in (GeometricBatch, FixedBatch, TableBatch)
}


def read_family(
    raw: object, where: str, families: Mapping[str, type[Family]], default_mean: float | None = None
) -> Family:
    """Check a distribution given as an object, ours or SciPy's, or in scenario form."""
    if is_from_scipy(raw):
        raw = from_scipy(raw, where, is_batch=families is BATCH_FAMILIES)
    if isinstance(raw, Empirical) and raw.is_checked and raw.family in families:
        return raw
    if isinstance(raw, Family):
        raw = {"family": raw.family, **raw.parameters()}
    if not isinstance(raw, Mapping):
        example = f'{{"family": "{next(iter(families))}", "mean": 2}}'
        raise InputError(f"{where} must be a distribution such as {example}, not {quoted(raw)}.")
    if "family" not in raw:
        raise InputError(f"{where}.family is missing. Give one of: {', '.join(families)}.")
    if not isinstance(raw["family"], str) or raw["family"] not in families:
        raise unknown("family", raw["family"], families, f"{where}.family")
    family = families[raw["family"]]
    given = {key: value for key, value in raw.items() if key != "family"}
    has_mean = "mean" in family.parameter_names() and not family.is_in_textbook_form(given)
    if default_mean is not None and has_mean:
        given = {"mean": default_mean, **given}
    return family.read(given, where)
