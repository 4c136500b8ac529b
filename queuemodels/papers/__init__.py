"""The source papers: their tables, figures and own search methods.

A model's paper is the module with the model's key here. A model need not have one.
"""

import importlib
import importlib.util
from functools import cache

from queuemodels.papers.base import Paper


@cache
def has_paper(model: str) -> bool:
    return importlib.util.find_spec(f"{__name__}.{model}") is not None


def paper_for(model: str) -> Paper:
    return importlib.import_module(f"{__name__}.{model}").PAPER
