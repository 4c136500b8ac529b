"""Whether assets fail faster as they age, and whether that agrees with what a failure leaves.

This is Laplace's test on the failure times up to each asset's last. Its variance is taken over all
orders of the gaps, so that it holds for any renewal process and not only for Poisson's. Tests
check on generated histories that it is standard normal without a trend.
"""

import numpy as np

from queuemodels.records.histories import History
from queuemodels.records.options import PATCHED
from queuemodels.records.sample import Sample
from queuemodels.records.wording import AboutShape


def laplace_score(sample: Sample, history: History) -> float:
    """Above 0 where the gaps shorten with age; NaN where no asset shows two different gaps."""
    gaps = (sample.time - sample.entry)[sample.failed]
    _, first, run, sizes = np.unique(history.since_new[sample.failed], True, True, True)
    place = np.arange(len(gaps)) - first[run] - (sizes[run] - 1) / 2
    apart = gaps - (np.bincount(run, gaps) / sizes)[run]
    variance = np.bincount(run, apart**2) @ (sizes * (sizes + 1) / 12)
    return float(-(place @ gaps) / np.sqrt(variance)) if variance > 0 else np.nan


def trend_notes(sample: Sample, history: History) -> list[str]:
    score = laplace_score(sample, history)
    test = f"(Laplace's test, z = {score:.1f})"
    if history.after_failure == PATCHED and abs(score) < 1.96:
        return [
            AboutShape(
                f"Failures come no faster as an asset ages {test}, as they would if a patch left "
                "it worn. If a failed one is replaced, set `after_failure` to new."
            )
        ]
    if history.after_failure != PATCHED and abs(score) > 2.58:
        return [
            f"Failures come {'faster' if score > 0 else 'more slowly'} as an asset ages {test}, "
            "which they would not if each left it as good as new. If it is only patched, set "
            "`after_failure` to old."
        ]
    return []
