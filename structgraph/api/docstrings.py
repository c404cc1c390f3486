"""The text of the arguments that several public functions share.

In a docstring's parameters, a line such as `{spares, parts}` stands for these entries. `documented` puts them in at
import, so `help()` and the manual show the whole text.
"""

import re
import textwrap
from typing import TypeVar

T = TypeVar("T")

_TEXT = """
model : Model
    The system, its lifetime laws and their dependence.
times : float, str or array_like
    The system's ages, 0 or more, in the unit of the lifetime laws. If the model is from a file with a `time_unit`,
    any time may carry a unit, as in "5 y".
spares : Design or mapping, optional
    What is installed: a `Design`, such as a plan's `best.design`. Or the number of spares beside *each* component
    of a type, as in `{"pump": 1}`, or beside a single component that is named. The others get none.
parts : mapping, optional
    By type or component, an option such as `"heavy"`, or a whole bank such as `{"basic": 1, "heavy": 2}`. The
    others keep the design's, or else get their first option.
given_age : float or str, optional
    An age at which the system is known to work. Times, given or returned, then count on from there.
stock : mapping of str to int, optional
    The most spares to install, by type; 0 where left out. With 3 components and a stock of 7, each can get 2.
replace_at : float, str or "optimal", optional
    The age at which a working system is renewed. With "optimal", each allocation gets its own best age, which may
    be never. None or "never" runs the system to failure.
accounting : {"exact", "paper"}, default "exact"
    How dead units are counted: by their definition, or by Kelkinnama and Asadi's formulas, which miscount them.
uses : mapping, optional
    What one unit of each type takes of each resource, as in `{"pump": {"kg": 40}}`.
limits : mapping of str to float, optional
    The most of each resource that all units together may take, the originals included.
minimize : str, optional
    What to make least: "cost" (the default), "unreliability" at the time `at`, or a resource of `uses`, such as
    "mass". The target and the limits hold for each, and only "cost" needs costs.
min_reliability : float, optional
    Only allocations with at least this reliability at the time `at`, from new and without replacement, count.
at : float or str, optional
    The mission time. By itself, it only adds the reliability at that time to each candidate. If the model is from
    a file with a `time_unit`, any time may carry a unit, as in "5 y".
maximize_reliability : float or str, optional
    A mission time. The allocation that is most reliable then wins, and no costs are needed.
resource : str, optional
    A resource of `uses`, whose use then takes the place of the cost rate. No costs are needed with it.
baseline : Design or mapping, optional
    What is installed now, against which savings and purchases are counted. It doesn't restrict the search. By
    default there are no spares, and each type has its first option.
per_component : bool, default False
    Whether the components of one type may get different numbers of spares. It needs exact accounting and an exact
    method.
mix : bool, default False
    Whether a bank of active units may hold different options of its type. A standby bank always holds one.
max_spares : int, optional
    The most spares that any one component may get.
time_limit : float, optional
    Seconds after which the search stops, and gives the best that it has found. The limit is for a whole front, but
    for each row of a sweep.
gap : float, optional
    The search for a plan, a point or a row stops once its best is known to be this near the optimum: 0.01 for 1%
    of what is minimised. That is the unreliability with `maximize_reliability`, or on a front with a `resource`.
uncertainty : int, optional
    A number of draws of the fitted laws' parameters, such as 200. The search is run again in each, with the same
    `time_limit` and `gap`, and the plan's `uncertainty` tells how it fares. The model's `seed` sets the draws.
executor : concurrent.futures.Executor, optional
    Shares out the search. A proven answer is the same for any number of workers.
set : mapping, optional
    Values in place of the file's, each by its dotted path, as in `{"types.pump.lifetime.scale": "5 y"}`.
method : {"auto", "paths", "diagram", "sample"}, default "auto"
    How the survival signature is computed; see `System.signature`. Only "sample" makes results estimates.
samples : int, optional
    For "sample", the number of random orders of failure. By default 10,000, or fewer for a very large table.
seed : int, default 0
    For "sample", the seed of the random numbers.
caps : Caps, optional
    Bounds on the size of the work.
name : str, optional
    A title for tables and pictures.
types : mapping of str to iterable
    The components of each type.
ax : matplotlib.axes.Axes, optional
    Where to draw. By default, on a new pyplot figure.
positions : mapping, optional
    (x, y) for some or all nodes, in any unit and with y upwards. It implies "network".
shade : mapping, optional
    A number for each component, such as `Importance.of` gives, to colour by in place of the types.
"""
_ENTRIES = {entry.split()[0]: entry for entry in re.split(r"\n(?=\S)", _TEXT.strip())}


def documented(thing: T) -> T:
    """The function or class, with the shared entries in its docstring and in those of its methods."""

    def entries(line: re.Match[str]) -> str:
        return textwrap.indent("\n".join(_ENTRIES[name] for name in line[2].split(", ")), line[1])

    for member in (thing, *(vars(thing).values() if isinstance(thing, type) else ())):
        holder = member.__func__ if isinstance(member, staticmethod) else member
        if callable(holder) and holder.__doc__:
            holder.__doc__ = re.sub(r"(?m)^( *)\{(\w+(?:, \w+)*)\}$", entries, holder.__doc__)
    return thing
