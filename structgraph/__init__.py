"""Survival signatures, dependent lifetimes and optimal spares for systems written as edge lists."""

from .caps import Caps
from .errors import (
    AccuracyError,
    InputError,
    NoOptimumError,
    StructgraphError,
    StructgraphWarning,
    TooLargeError,
)
from .structure.builders import k_out_of_n, series_parallel
from .structure.links import Link
from .structure.system import System
