"""The structure function's reliability, module by module.

A module M counts as one component that works with the probability g(p). So for a component i within it,

    h(1_i) = h(1_M) g(1_i) + h(0_M) (1 - g(1_i)),

and Birnbaum's measure is that of M in the system times that of i in M (Birnbaum and Esary 1965).
"""

from collections.abc import Sequence

import numpy as np

from .._util.arrays import Floats
from ..structure.function import ChunkedFunction, StructureFunction
from .bdd import reduced
from .by_modules import Modular, Module
from .narrow import bdd_function

_ENTRIES = 2**22
"""Components and modules times points at a time."""


class ModularFunction(ChunkedFunction):
    def __init__(self, modular: Modular, type_of: Sequence[int]) -> None:
        self.modules, self.caps = modular.modules, modular.caps
        self.type_of, self.sizes = np.array(type_of), np.bincount(type_of)
        # The modules' rows follow the components'.
        rows = {module.number: len(type_of) + place for place, module in enumerate(self.modules)}
        inputs = [np.array([rows.get(part, part) for part in module.inputs]) for module in self.modules]
        self.rows = list(zip(rows.values(), self.modules, inputs, strict=True))
        """Each module's row, the module, and the rows of its inputs."""
        self.idle = np.setdiff1d(np.arange(len(type_of)), np.concatenate(inputs))
        self.chunk = max(1, _ENTRIES // (len(type_of) + len(self.modules)))
        self._functions: dict[int, StructureFunction] = {}

    def fill(self, out: Floats, p: Floats, q: Floats, side: bool | None) -> None:
        works, fails = self._upwards(p, q)
        out[:2] = works[-1], fails[-1]
        if side is not None:
            out[2:] = np.vstack([self._by_type(given) for given in self._downwards(works, fails, side)])

    def critical(self, p: Floats, q: Floats) -> Floats:
        out = np.zeros(p.shape)
        for at in range(0, p.shape[1], self.chunk):
            works, fails = self._upwards(p[:, at : at + self.chunk], q[:, at : at + self.chunk])
            critical = np.zeros_like(works)
            critical[-1] = 1
            for row, module, inputs in reversed(self.rows):
                up, down = works[inputs], fails[inputs]
                if module.logic == "other":
                    critical[inputs] = critical[row] * self._function(module).critical(up, down)
                else:
                    critical[inputs] = critical[row] * _others(*_oriented(module, up, down))[0]
            out[:, at : at + self.chunk] = self._by_type(critical)
        return out

    def _upwards(self, p: Floats, q: Floats) -> tuple[Floats, Floats]:
        """The probabilities of working and of failure, of each component and then each module."""
        unknown = np.empty((len(self.modules), p.shape[1]))
        works, fails = (np.vstack([side[self.type_of], unknown]) for side in (p, q))
        for row, module, inputs in self.rows:
            if module.logic == "other":
                works[row], fails[row] = module.diagram.probabilities(works[inputs], fails[inputs])
            else:
                everyone, not_all = _so_far(*_oriented(module, works[inputs], fails[inputs]))
                works[row], fails[row] = _oriented(module, everyone[-1], not_all[-1])
        return works, fails

    def _downwards(self, works: Floats, fails: Floats, side: bool) -> Floats:
        """[up or down, row, point]: the probability of this side of the system, with each row made to work or fail."""
        given = np.empty((2, *works.shape))
        given[:, self.idle] = works[-1] if side else fails[-1]
        given[:, -1] = [[side], [not side]]
        for row, module, inputs in reversed(self.rows):
            p, q = works[inputs], fails[inputs]
            if module.logic == "other":
                both = [self._function(module)(p, q, working) for working in (True, False)]
                up, down = (np.stack([one.given_up, one.given_down]) for one in both)
            else:
                # With one input on the gate's own side it turns on the others, and else it is settled.
                everyone, not_all = _others(*_oriented(module, p, q))
                sides = np.stack([everyone, np.zeros_like(p)]), np.stack([not_all, np.ones_like(p)])
                up, down = sides if module.logic == "series" else (sides[1][::-1], sides[0][::-1])
            given[:, inputs] = given[0, row] * up + given[1, row] * down
        return given

    def _function(self, module: Module) -> StructureFunction:
        if module.number not in self._functions:
            inputs = list(range(len(module.inputs)))
            bdd = reduced(*module.diagram.levels(inputs, self.caps), len(inputs))
            self._functions[module.number] = bdd_function(bdd, inputs)
        return self._functions[module.number]

    def _by_type(self, values: Floats) -> Floats:
        """The mean over each type's components, which are numbered type by type."""
        sums = np.add.reduceat(values[: len(self.type_of)], np.cumsum(self.sizes) - self.sizes)
        return np.asarray(sums / self.sizes[:, None])


def _oriented(module: Module, works: Floats, fails: Floats) -> tuple[Floats, Floats]:
    """A parallel module fails as a series one works."""
    return (works, fails) if module.logic == "series" else (fails, works)


def _so_far(p: Floats, q: Floats) -> tuple[Floats, Floats]:
    """The probabilities that all of the first 0, 1, ... inputs hold, and that not all do, without subtracting."""
    everyone = np.cumprod(np.vstack([np.ones_like(p[:1]), p]), axis=0)
    return everyone, np.cumsum(np.vstack([np.zeros_like(p[:1]), everyone[:-1] * q]), axis=0)


def _others(p: Floats, q: Floats) -> tuple[Floats, Floats]:
    """The same for all the inputs but each one."""
    before, not_before = (side[:-1] for side in _so_far(p, q))
    after, not_after = (side[-2::-1] for side in _so_far(p[::-1], q[::-1]))
    return before * after, not_before + before * not_after
