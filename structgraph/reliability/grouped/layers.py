"""`Layers`: a structure function as a decision diagram whose layers ask how many of some like components work.

From a BDD, each layer asks for one component, and the diagram ends in 0 or 1. From a survival signature, each asks for
a whole kind, and it ends in the signature's values. A shock is one more layer (Marshall and Olkin 1967). The nodes
remember it until the last of its members, which count as failed where it has struck.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..._util.arrays import Bools, Floats, Ints
from ...bdd.bdd import BDD

_MOST_OPEN_SHOCKS = 24
"""Each doubles a layer's nodes, so that no cap would allow more."""


class TooWide(Exception):
    """The diagram would have more branches than it may."""


class Layer(NamedTuple):
    slot: int
    """The input whose probabilities it takes. Several layers may have the same."""
    children: Ints
    """[working, node]: the node of the next layer, for each number of its components that work."""
    spared: Bools | None = None
    """For each node, whether no shock has struck these components. None where none can."""

    @property
    def copies(self) -> int:
        return len(self.children) - 1


@dataclass(frozen=True)
class Layers:
    """The first layer has one node."""

    layers: tuple[Layer, ...]
    works: Floats
    fails: Floats
    """For each node after the last layer."""

    @staticmethod
    def of_bdd(bdd: BDD, slot_of: Sequence[int]) -> "Layers":
        layers, nodes = [], np.array([bdd.root])
        for component, low, high in bdd.levels:
            nodes, children = _numbered(np.stack([low[nodes], high[nodes]]))
            layers.append(Layer(slot_of[component], children))
        return Layers(tuple(layers), nodes.astype(float), 1.0 - nodes)

    @staticmethod
    def of_table(phi: Floats, complement: Floats, order: Sequence[int]) -> "Layers":
        """From a signature, with its axes in this order."""
        layers, width = [], 1
        for slot in order:
            layers.append(Layer(slot, np.arange(width * phi.shape[slot]).reshape(width, -1).T))
            width *= phi.shape[slot]
        return Layers(tuple(layers), phi.transpose(order).ravel(), complement.transpose(order).ravel())

    def reordered(self, order: Sequence[int], most: float) -> "Layers":
        """With the layers at these places first to last, by swapping neighbours."""
        layers, places = list(self.layers), list(range(len(self.layers)))
        for goal, place in enumerate(order):
            for at in range(places.index(place, goal), goal, -1):
                layers[at - 1 : at + 1] = _swapped(layers[at - 1], layers[at])
                places[at - 1], places[at] = places[at], places[at - 1]
                if layers[at].children.size > most:
                    raise TooWide
        return Layers(tuple(layers), self.works, self.fails)

    def with_shocks(
        self, shocks_of: Callable[[int], Sequence[int]], blocks: Sequence[int], most: float
    ) -> "Layers":
        """`shocks_of` gives the slots of the shocks that kill a slot. Each gets a layer before the first block that
        has one of its members. The `blocks` are runs of layers, given by their lengths.
        """
        last = {shock: at for at, layer in enumerate(self.layers) for shock in shocks_of(layer.slot)}
        # A state is a node, times 2 ** 24, plus a bit for each open shock that has struck.
        layers, states, bits, start, size = [], np.zeros(1, np.int64), dict[int, int](), 0, 0
        for length in blocks:
            block = self.layers[start : start + length]
            for shock in dict.fromkeys(s for layer in block for s in shocks_of(layer.slot) if s not in bits):
                if len(bits) == _MOST_OPEN_SHOCKS or 2 * len(states) > most:
                    raise TooWide
                bits[shock] = next(2**k for k in range(_MOST_OPEN_SHOCKS) if 2**k not in bits.values())
                states, children = _numbered(np.stack([states + bits[shock], states]))
                layers.append(Layer(shock, children))
            for at, (slot, children, _) in enumerate(block, start):
                if (size := size + len(children) * len(states)) > most:
                    raise TooWide
                nodes, struck = np.divmod(states, 2**_MOST_OPEN_SHOCKS)
                spared = (struck & sum(bits[shock] for shock in shocks_of(slot))) == 0
                struck &= ~sum(bits.pop(shock) for shock in shocks_of(slot) if last[shock] == at)
                following = np.where(spared, children[:, nodes], children[0, nodes])
                states, children = _numbered(following * 2**_MOST_OPEN_SHOCKS + struck)
                layers.append(Layer(slot, children, spared if shocks_of(slot) else None))
            start += length
        nodes = states // 2**_MOST_OPEN_SHOCKS
        return Layers(tuple(layers), self.works[nodes], self.fails[nodes])

    def critical(self, slot: int) -> "Layers":
        """The diagram that works just where the one component of this slot is critical.

        From its layer on, a node is a pair: where the system would be with it up, and where with it down.
        """
        at = next(at for at, layer in enumerate(self.layers) if layer.slot == slot)
        layers, of_slot = list(self.layers[:at]), self.layers[at]
        worse, better = np.tile(of_slot.children[:, None], (1, 2, 1))
        following = of_slot
        for layer in (*self.layers[at + 1 :], None):
            pairs, children = _numbered(better * 2**31 + worse)
            layers.append(Layer(following.slot, children, following.spared))
            better, worse = np.divmod(pairs, 2**31)
            if layer is not None:
                following = Layer(layer.slot, layer.children)
                better, worse = layer.children[:, better], layer.children[:, worse]
        works = self.works[better] - self.works[worse]
        return Layers(tuple(layers), works, 1 - works)


def _numbered(keys: Ints) -> tuple[Ints, Ints]:
    """The distinct keys, and each key's place among them."""
    distinct, places = np.unique(keys, return_inverse=True)
    return distinct, places.reshape(keys.shape)


def distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """The distinct rows of a matrix, and each row's place among them."""
    whole = np.ascontiguousarray(rows).view(np.dtype((np.void, rows.itemsize * rows.shape[1])))[:, 0]
    _, first, places = np.unique(whole, return_index=True, return_inverse=True)
    return rows[first], places


def _swapped(upper: Layer, lower: Layer) -> tuple[Layer, Layer]:
    grandchildren = lower.children[:, upper.children].transpose(0, 2, 1)
    nodes, places = distinct_rows(grandchildren.reshape(-1, len(upper.children)))
    return Layer(lower.slot, places.reshape(len(lower.children), -1)), Layer(upper.slot, nodes.T)
