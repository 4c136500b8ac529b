"""The models: each module here, or the ``model`` module of each package, defines a ``MODEL``."""

import importlib
import pkgutil

from queuemodels.errors import unknown
from queuemodels.models.framework.base import Model

_SHARED = ("framework", "one_server")  # what all models share, and what one family of them does
_found: list[Model] = [
    importlib.import_module(
        f"{__name__}.{name}.model" if is_package else f"{__name__}.{name}"
    ).MODEL
    for _, name, is_package in pkgutil.iter_modules(__path__)
    if name not in _SHARED
]
MODELS = {model.key: model for model in sorted(_found, key=lambda model: model.order)}


def find_model(key: object) -> Model:
    if not isinstance(key, str) or key not in MODELS:
        raise unknown("model", key, MODELS, "model")
    return MODELS[key]
