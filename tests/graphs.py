"""Systems for tests, and a plain count of their states that uses none of structgraph's code."""

import itertools
import random
import warnings
from collections import Counter
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import Any

import numpy as np

import structgraph as sg

KINDS = ("two-way", "one-way", "mixed", "links", "terminals", "voters", "shared", "everything")


@dataclass(frozen=True)
class Plan:
    """A system as plain data. A wire is (start, end, one_way, name), and only a component has a name."""

    wires: list[tuple[Hashable, Hashable, bool, Hashable | None]]
    types: dict[str, list[Hashable]]
    terminals: list[Hashable]
    votes: dict[Hashable, int] = field(default_factory=dict)
    same: dict[Hashable, Hashable] = field(default_factory=dict)

    @property
    def components(self) -> list[Hashable]:
        return [name for names in self.types.values() for name in names]

    @property
    def nodes(self) -> list[Hashable]:
        return list(dict.fromkeys(node for wire in self.wires for node in wire[:2]))

    def system(self) -> sg.System:
        ends: dict[str, Any] = {"terminals": self.terminals}
        if len(self.terminals) == 2:
            ends = {"source": self.terminals[0], "sink": self.terminals[1]}
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", sg.StructgraphWarning)
            return sg.System(
                [sg.Link(a, b, name) for a, b, one_way, name in self.wires if not one_way],
                self.types,
                arcs=[sg.Link(a, b, name) for a, b, one_way, name in self.wires if one_way],
                junctions=[node for node in self.nodes if node not in (*self.components, *self.same)],
                perfect_links="rest",
                votes=self.votes,
                same=self.same,
                **ends,
            )

    def works(self, up: frozenset[Hashable]) -> bool:
        down = set(self.components) - up
        down |= {node for node, component in self.same.items() if component in down}
        feeds = [(a, b) for a, b, one_way, name in self.wires if one_way and name not in down]
        for a, b, one_way, name in self.wires:
            if not one_way and name not in down:
                feeds += [(start, end) for start, end in ((a, b), (b, a)) if end not in self.votes]
        live = {self.terminals[0]} - down
        while True:
            votes = Counter(b for a, b in feeds if a in live and b not in live and b not in down)
            fresh = {node for node, count in votes.items() if count >= self.votes.get(node, 1)}
            if not fresh:
                return live.issuperset(self.terminals)
            live |= fresh

    def states(self) -> dict[frozenset[Hashable], bool]:
        """Whether the system works, for every set of working components."""
        return dict(self._states)

    @cached_property
    def _states(self) -> dict[frozenset[Hashable], bool]:
        names = self.components
        sets = (frozenset(up) for k in range(len(names) + 1) for up in itertools.combinations(names, k))
        return {up: self.works(up) for up in sets}

    def counts(self) -> Any:
        """The number of working states by the number of working components of each type."""
        table = np.zeros([len(names) + 1 for names in self.types.values()], int)
        for up, works in self.states().items():
            table[tuple(len(up.intersection(names)) for names in self.types.values())] += works
        return table

    def scrambled(self, seed: int) -> "Plan":
        """The same system with other names, and with its wires and components in another order."""
        rng = random.Random(seed)
        old = [*self.nodes, *(wire[3] for wire in self.wires if wire[3] is not None)]
        new: dict[Any, Any] = {
            name: f"x{n}" for name, n in zip(old, rng.sample(range(10**6), len(old)), strict=True)
        }
        wires = []
        for a, b, one_way, name in rng.sample(self.wires, len(self.wires)):
            start, end = (a, b) if one_way or rng.random() < 0.5 else (b, a)
            wires.append((new[start], new[end], one_way, new.get(name)))
        return Plan(
            wires,
            {kind: [new[n] for n in rng.sample(names, len(names))] for kind, names in self.types.items()},
            [new[node] for node in self.terminals],
            {new[node]: needed for node, needed in self.votes.items()},
            {new[node]: new[component] for node, component in self.same.items()},
        )


@cache
def random_plan(kind: str, seed: int, most: int = 8) -> Plan:
    """A system of one of the KINDS, with up to `most` components, that can both work and fail."""
    rng = random.Random(f"{kind} {seed}")
    while True:
        plan = _draw(kind, rng, most)
        if plan and plan.works(frozenset(plan.components)) and not plan.works(frozenset()):
            return plan


def _draw(kind: str, rng: random.Random, most: int) -> Plan | None:
    def has(feature: str) -> bool:
        return kind == feature or (kind == "everything" and rng.random() < 0.5)

    size = rng.randint(4, most + 3)
    many = has("terminals")
    one_way = 0.0 if many else {"two-way": 0.0, "one-way": 1.0, "voters": 0.8}.get(kind, 0.4)
    pairs = [rng.sample(range(size), 2) for _ in range(rng.randint(size, 5 * size // 2))]
    terminals: list[Hashable] = list(range(rng.randint(3, size) if many else 2))
    # Mostly without a direct wire, which would make all else irrelevant.
    pairs = [pair for pair in pairs if set(pair) != {0, 1} or rng.random() < 0.1]
    named = 0.7 if has("links") or (many and rng.random() < 0.5) else 0.0
    links = [f"L{i}" if rng.random() < named else None for i in range(len(pairs))]
    plan = Plan(
        [(a, b, rng.random() < one_way, n) for (a, b), n in zip(pairs, links, strict=True)], {}, terminals
    )
    share = 0.3 if named else 0.8
    names = [node for node in plan.nodes if rng.random() < (0.2 if node in terminals else share)]
    copies = rng.sample(names, len(names) // 3) if has("shared") else []
    names = [name for name in (*names, *links) if name is not None and name not in copies]
    if not most // 2 <= len(names) <= most or not set(terminals) <= set(plan.nodes):
        return None
    types: dict[str, list[Hashable]] = {}
    kinds = "ABC"[: rng.randint(1, 3)]
    for name in names:
        types.setdefault(rng.choice(kinds), []).append(name)
    incoming = Counter(b for _, b, directed, _ in plan.wires if directed and b != 0)
    voters = [node for node, count in incoming.items() if count > 1 and has("voters") and rng.random() < 0.5]
    if kind == "voters" and not voters:
        return None
    votes = {node: rng.randint(2, incoming[node]) for node in voters}
    return replace(plan, types=types, votes=votes, same={node: rng.choice(names) for node in copies})


def grid_edges(rows: int, columns: int) -> list[tuple[Hashable, Hashable]]:
    """The links between neighbouring cells (row, column)."""
    cells = list(itertools.product(range(rows), range(columns)))
    return [((r, c), near) for r, c in cells for near in ((r + 1, c), (r, c + 1)) if near in cells]


def node_grid(n: int) -> Plan:
    """An n x n checkerboard of two types, with the source on the left column and the sink on the right."""
    pairs = grid_edges(n, n) + [("s", (r, 0)) for r in range(n)] + [((r, n - 1), "t") for r in range(n)]
    cells = list(itertools.product(range(n), repeat=2))
    types: dict[str, list[Hashable]] = {
        kind: [cell for cell in cells if sum(cell) % 2 == parity] for parity, kind in enumerate("AB")
    }
    return Plan([(a, b, False, None) for a, b in pairs], types, ["s", "t"])


def bridge_chain(bridges: int, types: str = "AB") -> sg.System:
    """Bridges of five components in series, with the types dealt out in turn."""
    joints = ["s", *(f"j{i}" for i in range(1, bridges)), "t"]
    edges = []
    for i, (left, right) in enumerate(itertools.pairwise(joints)):
        a, b, middle, c, d = range(5 * i, 5 * i + 5)
        edges += [(left, a, c, right), (left, b, d, right), (a, middle, d), (b, middle, c)]
    members = {kind: range(i, 5 * bridges, len(types)) for i, kind in enumerate(types)}
    return sg.System(edges, members, junctions=joints[1:-1])
