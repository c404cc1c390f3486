"""Series and parallel nests, folded into the edges of what remains of a circuit: its core.

These are the series and parallel reductions of Duffin (1965), applied until neither is possible.
"""

import math
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal, NamedTuple, TypeVar

import networkx as nx

from .circuit import Circuit, CircuitPart

T = TypeVar("T")


@dataclass(frozen=True)
class Nest:
    """Something with two ends, read from left to right. A series of nothing is a bare wire."""

    logic: Literal["series", "parallel", "voted", "forward", "backward"]
    members: tuple["Nest | CircuitPart", ...] = ()
    votes: int = 1
    """How many members of a "voted" nest must work. Only a fault tree has such nests, and they are never turned."""

    def fold(self, of_part: Callable[[CircuitPart], T], of_nest: Callable[["Nest", list[T]], T]) -> T:
        """A value for the nest from those of its members. Nests may nest too deeply for recursion."""
        outside_in: list[Nest | CircuitPart] = []
        waiting: list[Nest | CircuitPart] = [self]
        while waiting:
            outside_in.append(member := waiting.pop())
            if isinstance(member, Nest):
                waiting += member.members
        values: list[T] = []
        for member in outside_in[::-1]:
            if isinstance(member, Nest):
                first = len(values) - len(member.members)
                values[first:] = [of_nest(member, values[first:])]
            else:
                values.append(of_part(member))
        return values[0]

    def reversed(self) -> "Nest":
        def turn(nest: Nest, members: list[Nest | CircuitPart]) -> Nest | CircuitPart:
            if nest.logic in ("forward", "backward"):
                return BACKWARD if nest.logic == "forward" else FORWARD
            return Nest(nest.logic, tuple(members[::-1] if nest.logic == "series" else members))

        turned = self.fold(lambda part: part, turn)
        assert isinstance(turned, Nest)
        return turned

    def has_parts(self) -> bool:
        return self.fold(lambda _: True, lambda _, inner: any(inner))

    def ways(self) -> set[str]:
        """The directions, "forward" and "backward", in which it can be passed."""
        both = {"forward", "backward"}

        def ways(nest: Nest, inner: list[set[str]]) -> set[str]:
            if nest.logic in both:
                return {nest.logic}
            return both.intersection(*inner) if nest.logic == "series" else set().union(*inner)

        return self.fold(lambda _: both, ways)


WIRE, FORWARD, BACKWARD = Nest("series"), Nest("forward"), Nest("backward")


@dataclass(frozen=True)
class CoreBranch:
    """A nest between two vertices of the core."""

    start: int
    end: int
    nest: Nest

    def leaving(self, vertex: int) -> "CoreBranch":
        return self if vertex == self.start else CoreBranch(self.end, self.start, self.nest.reversed())


class _Reduction(NamedTuple):
    """A branch in the making. Its pieces are neither copied nor turned until all reductions are done."""

    start: int
    end: int
    logic: Literal["series", "parallel", "forward"]
    pieces: tuple["_Reduction", ...] = ()
    """Two in parallel; two in series, from the start; or none, for a wire."""
    between: CircuitPart | None = None
    first_node: float = math.inf
    """A sort key that keeps branches in the order in which the user wrote them."""

    def other_end(self, vertex: int) -> int:
        return self.end if vertex == self.start else self.start


def core_of(circuit: Circuit) -> tuple[dict[int, CircuitPart], list[CoreBranch]]:
    """The parts that are in no series or parallel nest, and the branches between them."""
    graph = nx.MultiGraph()
    graph.add_nodes_from(range(len(circuit.parts)))

    def connect(new: _Reduction) -> None:
        a, b = new.start, new.end
        if circuit.parts[a].is_net and circuit.parts[b].is_net and graph.has_edge(a, b):
            (old,) = (data["made"] for data in graph[a][b].values())
            new = _Reduction(a, b, "parallel", (old, new), None, min(old.first_node, new.first_node))
            graph.remove_edge(a, b)
        graph.add_edge(a, b, made=new)

    for a, b in circuit.edges:
        connect(_Reduction(a, b, "series"))
    for a, b in circuit.arcs:
        connect(_Reduction(a, b, "forward"))
    waiting = deque(graph)
    while waiting:
        vertex = waiting.popleft()
        part = circuit.parts[vertex]
        if vertex not in graph or part.role in ("terminal", "voter"):
            continue
        if len(graph[vertex]) == 2 and graph.degree(vertex) == 2:
            left, right = (made for *_, made in graph.edges(vertex, data="made"))
            a, b = left.other_end(vertex), right.other_end(vertex)
            first = min(left.first_node, right.first_node, part.node if part.role == "unit" else math.inf)
            graph.remove_node(vertex)
            connect(_Reduction(a, b, "series", (left, right), None if part.role == "net" else part, first))
            waiting += (a, b)
    reductions = sorted((made for *_, made in graph.edges(data="made")), key=lambda made: made.first_node)
    branches = [CoreBranch(made.start, made.end, _nest(made)) for made in reductions]
    return {at: circuit.parts[at] for at in graph}, branches


_Member = tuple[_Reduction, int] | CircuitPart
"""A part, or a reduction and the end from which it is read."""


def _nest(whole: _Reduction) -> Nest:
    """The nest that the reductions made, read from its start."""
    outside_in = [(whole, _members(whole, whole.start), whole.start)]
    for _, members, _ in outside_in:
        outside_in += [(m[0], _members(*m), m[1]) for m in members if isinstance(m, tuple)]
    nests: dict[int, Nest] = {}
    for made, members, start in outside_in[::-1]:
        if made.logic == "forward":
            nests[id(made)] = FORWARD if start == made.start else BACKWARD
            continue
        inner = [nests[id(m[0])] if isinstance(m, tuple) else m for m in members]
        if made.logic == "series":
            # One arrow says as much as two in a row.
            inner = [
                m for i, m in enumerate(inner) if m not in (FORWARD, BACKWARD) or inner[i + 1 : i + 2] != [m]
            ]
        nests[id(made)] = Nest(made.logic, tuple(inner))
    return nests[id(whole)]


def _members(whole: _Reduction, start: int) -> list[_Member]:
    """The members from `start` on. A series within a series is opened up, and so is a parallel in a parallel."""
    members: list[_Member] = []
    waiting: list[_Member] = [(whole, start)]
    while waiting:
        member = waiting.pop()
        if isinstance(member, CircuitPart) or member[0].logic != whole.logic:
            members.append(member)
            continue
        made, vertex = member
        if made.logic == "parallel":
            waiting += [(piece, vertex) for piece in made.pieces[::-1]]
        elif made.pieces:
            near, far = made.pieces if vertex == made.start else made.pieces[::-1]
            between = [] if made.between is None else [made.between]
            waiting += [(far, near.other_end(vertex)), *between, (near, vertex)]
    if whole.logic == "parallel":
        members.sort(key=lambda member: member[0].first_node if isinstance(member, tuple) else math.inf)
    return members
