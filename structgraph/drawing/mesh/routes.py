"""Wires between boxes that stand still. Each passes one waypoint: a bend, or the box of its link."""

from dataclasses import dataclass

import numpy as np

from ..plane import Points, distance, enters, extent

CLEAR = 0.7
"""The room around a wire. It is enough for a hop."""
BARE = 1e-9 + 1e-9j
"""The half size of a waypoint that has no box."""
_ALONG = np.array([0.5, 0.42, 0.58, 0.33, 0.67, 0.22, 0.78, 0.12, 0.88])
"""Where a waypoint may lie between the two boxes, as a share of the way, from the middle outwards."""
_ASIDE = ([0], [0.03, 0.06, 0.1, 0.15, 0.2, 0.27], [0.35, 0.45, 0.55, 0.7, 0.85, 1, 1.25, 1.5])
"""How far a waypoint may lie from the straight line, as a share of its length, in order of preference."""


@dataclass(frozen=True)
class WireSpan:
    """A wire to be laid between two boxes."""

    start: int
    end: int
    half: complex
    one_way: bool


@dataclass(frozen=True)
class Route:
    """A wire as it was laid. Its legs run from the edge of one box to the edge of the next."""

    waypoint: complex
    legs: list[tuple[complex, complex]]
    crowded: bool
    """Whether one of its ends or bends comes close to another wire, or the reverse."""
    detour: float
    """How much longer it is than the straight line."""


class Router:
    """Lays one wire after another, clear of all boxes and of the wires before it."""

    def __init__(self, centres: Points, halves: Points, spans: list[WireSpan]) -> None:
        self._centres, self._halves = centres, halves
        self._legs = np.zeros((0, 2), complex)
        self._spans = spans
        self._lines = centres[[(span.start, span.end) for span in spans]]
        self._waiting = np.ones(len(spans), bool)

    def routes(self, urgency: Points) -> list[Route | None]:
        """A route for each span that has one. Urgent wires go first, then short ones, which have least choice."""
        lengths = abs(np.diff(self._lines)).ravel().round(6)
        routes = {index: self._lay(index) for index in np.lexsort((lengths, -urgency))}
        return [route for _, route in sorted(routes.items())]

    def _lay(self, index: int) -> Route | None:
        span, (start, end) = self._spans[index], self._lines[index]
        self._waiting[index] = False
        step = end - start
        first, last = (1 / extent(step, self._halves[box]) for box in (span.start, span.end))
        along = start + step * (first + _ALONG * (1 - first - last))
        best = None
        for shares in _ASIDE:
            aside = np.array(list(dict.fromkeys(side * share for share in shares for side in (1, -1))))
            route = self._best(span, (along + 1j * step * aside[:, None]).ravel())
            if route and not (best and route.crowded):
                best = route
            if best and not best.crowded:
                break
        if best:
            self._legs = np.concatenate([self._legs, best.legs])
            if span.half != BARE:
                self._centres = np.append(self._centres, best.waypoint)
                self._halves = np.append(self._halves, span.half)
        return best

    def _best(self, span: WireSpan, waypoints: Points) -> Route | None:
        """The route by the first of the best waypoints. Arrays run over waypoints, legs and obstacles."""
        ends, margin = [span.start, span.end], CLEAR * (1 + 1j)
        via = waypoints[:, None, None]
        origin = self._centres[ends, None]
        step = via - origin
        leaves, arrives = 1 / extent(step, self._halves[ends, None]), 1 - 1 / extent(step, span.half)
        outer, inner = origin + step * leaves, origin + step * arrives
        blocked = (abs(step) * (arrives - leaves) < (2 if span.one_way else 1)).any(axis=(1, 2))
        # Only boxes and wires within reach matter.
        points = np.append(waypoints, origin)
        low = complex(points.real.min(), points.imag.min())
        high = complex(points.real.max(), points.imag.max())
        reach = (low + high) / 2, (high - low) / 2 + span.half + margin
        near = extent(self._centres - reach[0], self._halves + reach[1] + 1 + 1j) <= 1
        others = near.copy()
        others[ends] = False
        blocked |= enters(outer, inner, self._centres[others], self._halves[others] + margin).any(axis=(1, 2))
        blocked |= enters(
            outer, inner, self._centres[ends[::-1], None], self._halves[ends[::-1], None] + margin
        ).any(axis=(1, 2))
        a, b = self._legs[enters(self._legs[:, 0], self._legs[:, 1], *reach)].T
        covers = np.zeros(len(waypoints))
        if span.half != BARE:
            gaps = extent(via - self._centres[near], self._halves[near] + span.half + 1 + 1j)
            blocked |= (gaps < 1).any(axis=(1, 2)) | enters(a, b, via, span.half + margin).any(axis=(1, 2))
            later = self._lines[self._waiting]
            covers = enters(later[:, 0], later[:, 1], via, span.half + margin).sum(axis=(1, 2))
        if blocked.all():
            return None
        waypoints, outer, inner, covers = (x[~blocked] for x in (waypoints, outer, inner, covers))
        gaps = np.minimum(
            distance(np.append(a, b), outer, inner).min(axis=(1, 2), initial=CLEAR),
            distance(np.hstack([outer, inner]), a, b).min(axis=(1, 2), initial=CLEAR),
        )
        best = np.lexsort((covers, -gaps))[0]
        via, (first, last), (before, after) = waypoints[best], outer[best, :, 0], inner[best, :, 0]
        if span.half != BARE:
            legs = [(first, before), (after, last)]
        else:
            straight = distance(via, first, last) < 1e-6
            legs = [(first, last)] if straight else [(first, via), (via, last)]
        return Route(
            via, legs, gaps[best] < CLEAR, abs(via - origin).sum() - abs(origin[0, 0] - origin[1, 0])
        )
