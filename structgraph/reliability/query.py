"""`Query`: the probabilities that are wanted of a system at each time, and the formula of each.

Given the frailty W, a bank is independent of the rest of the system. So every term is a sum of a few means

    E_W [ P(an event in one bank | W) P(an event in the rest of the system | W) ].

`FORMULAS` lists the pairs of events of each term. A kernel (kernel.py) only has to give such a mean.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

import numpy as np

from .._util.arrays import Bools, Floats
from ..dependence.nested import NIL
from .redundancy import Banks

NEGLIGIBLE = 1e-230
"""Probabilities keep their relative precision well above this."""
COARSE = 1e-4
"""A probability that needs no relative precision below this may be taken as a difference, which is the quicker."""

BankEvent = Literal["fails", "ends_bank", "dead_in_live_bank", "bank_failed", "bank_ends", "anything"]
"""The first three befall one unit, and are explained in `UnitFates`. Then: the bank has failed by now; it fails right
now, as a density in log time; and the sure event."""
UNIT_EVENTS: tuple[BankEvent, ...] = ("fails", "ends_bank", "dead_in_live_bank")
SystemEvent = Literal["up_if_works", "up_if_fails", "critical", "up_and_struck", "cut_set_failed"]
"""The system would be up if the bank were made to work; or to fail; it would be up in the first case only. These
three include that no shock has struck the bank. Then: the system is up though one has; and a minimal cut set that has
the bank in it has failed."""
Term = Literal[
    "up_before_failure",
    "fatal_failure",
    "dead_unit",
    "given_up",
    "birnbaum",
    "critical_and_failed",
    "in_failed_cut_set",
    "density",
]

FORMULAS: dict[Term, tuple[tuple[BankEvent, SystemEvent], ...]] = {
    # Given that a unit fails at this time: the system was up just before; and this failure brings it down.
    "up_before_failure": (("fails", "up_if_works"),),
    "fatal_failure": (("ends_bank", "critical"),),
    # A given unit is dead, and the system is up.
    "dead_unit": (
        ("dead_in_live_bank", "up_if_works"),
        ("bank_failed", "up_if_fails"),
        ("anything", "up_and_struck"),
    ),
    # The system would be up if a given bank were made to work.
    "given_up": (("anything", "up_if_works"), ("anything", "up_and_struck")),
    "birnbaum": (("anything", "critical"),),
    "critical_and_failed": (("bank_failed", "critical"),),
    # Only for a system with a type for each component.
    "in_failed_cut_set": (("anything", "cut_set_failed"),),
    # Added up over the banks: the slope of the unreliability against the log of the time. It is asked for alone.
    "density": (("bank_ends", "critical"),),
}
AT_A_FAILURE: tuple[Term, ...] = ("up_before_failure", "fatal_failure")
"""These are meant to be integrated against the unit's distribution function. So they need not be accurate in its far
tails: what they miss there adds up to less than 1e-15 of a death."""
OF_A_UNIT: tuple[Term, ...] = (*AT_A_FAILURE, "dead_unit")


def evaluate(term: Term, banks: Banks, mean: Callable[[BankEvent, SystemEvent], Floats]) -> Floats:
    """The term [column, ...]. `mean` is for each part if its event befalls one unit, and else for each kind."""
    means = [
        mean(of_bank, of_system)[banks.kind_of_part]
        if term in OF_A_UNIT and of_bank not in UNIT_EVENTS
        else mean(of_bank, of_system)
        for of_bank, of_system in FORMULAS[term]
    ]
    total = sum(means[1:], means[0])
    return np.tensordot(banks.sizes, total, 1)[None] if term == "density" else total


@dataclass(frozen=True)
class Query:
    """An answer's columns are the reliability, the unreliability, and then each of `terms` in turn.

    If `up` is false, read "down" for "up" where the system is meant. Under nested copulas, a reliability that is
    surely below `nil` but can't be resolved is given as 0.
    """

    terms: tuple[Term, ...] = ()
    up: bool = True
    nil: float = NIL

    def needs(self, *events: BankEvent | SystemEvent) -> bool:
        """Whether a term's formula has any of these events."""
        return any(event in pair for term in self.terms for pair in FORMULAS[term] for event in events)

    def widths(self, banks: Banks) -> list[int]:
        """The number of columns of each term: those of `Banks` for one about a unit, and else one for each kind."""
        return [
            1 if term == "density" else len(banks.units if term in OF_A_UNIT else banks.sizes)
            for term in self.terms
        ]

    def is_probability(self, banks: Banks) -> Bools:
        """For each column of an answer: false for the terms at a failure, and for the density."""
        of_terms = [term not in (*AT_A_FAILURE, "density") for term in self.terms]
        return np.repeat([True, *of_terms], [2, *self.widths(banks)])
