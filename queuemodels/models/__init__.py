"""The models. Any module or package here that defines ``MODEL`` is found by itself."""

import importlib
import pkgutil

from queuemodels.errors import unknown
from queuemodels.models.base import Model

_modules = [
    importlib.import_module(f"{__name__}.{found.name}") for found in pkgutil.iter_modules(__path__)
]
_found: list[Model] = [module.MODEL for module in _modules if hasattr(module, "MODEL")]
MODELS = {model.key: model for model in sorted(_found, key=lambda model: model.order)}


def find_model(key: object) -> Model:
    if not isinstance(key, str) or key not in MODELS:
        raise unknown("model", key, MODELS, "model")
    return MODELS[key]
