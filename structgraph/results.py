"""What all results can do. The work is done further down, by lazy imports."""

from collections.abc import Mapping
from typing import Any


def applying(figures: Mapping[str, Any]) -> dict[str, Any]:
    """Without the figures that don't apply."""
    return {key: value for key, value in figures.items() if value is not None}


class Result:
    def to_frame(self) -> Any:
        """A pandas table with a row for each candidate, point, row or component. Infinity stands for "never".

        >>> import structgraph as sg
        >>> sg.load_example("feeder_bridge").optimize().to_frame().shape
        (12, 5)
        """
        from .files.notebook import result_frame

        return result_frame(self)

    def _repr_html_(self) -> str:
        from .files.notebook import result_html

        return result_html(self)
