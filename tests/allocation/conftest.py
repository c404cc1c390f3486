import pytest


@pytest.fixture
def bounded(monkeypatch):
    """Call it, and even a small problem is left to the bounds.

    Otherwise it is listed, or gone through as one small box, or solved by the descent before any bound is needed.
    """

    def from_now_on(most_options=4):
        for name, value in {
            "solver.LISTED": 1,
            "front._LISTED": 1,
            "search.branching._LEAF_SHARE": 10**9,
            "search.branching._MOST_ENUMERATED": 0,
            "search.branching._OPEN_FROM_FEW": 1,
            "search.objective.MOST_OPTIONS": most_options,
            "search.searcher.descend": lambda explorer, start, incumbent, budget: start,
        }.items():
            monkeypatch.setattr(f"structgraph.allocation.{name}", value)

    return from_now_on
