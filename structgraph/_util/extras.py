"""Optional dependencies, imported when they are used."""

import importlib
from typing import Any

from .errors import StructgraphError


class MissingExtraError(StructgraphError, ImportError):
    """An optional dependency isn't installed."""


def require(module: str, purpose: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        raise MissingExtraError(f"{purpose} needs {module}. Install it with: pip install {module}") from None
