"""The method "diagram": count the ways through the system's decision diagram."""

from functools import partial

from ..caps import Caps
from ..structure.decision.build import diagram_of
from ..structure.system import System, network_of
from .exact import exact_counts
from .table import Signature
from .tally import Tally, float_counts


def by_diagram(system: System, caps: Caps) -> Signature:
    tally = Tally(diagram_of(system, caps), network_of(system).type_of)
    failing, working = float_counts(tally, caps)
    return Signature(list(system.types), "diagram", working, failing, partial(exact_counts, tally, caps))
