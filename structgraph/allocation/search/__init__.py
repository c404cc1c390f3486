"""Branch and bound over allocations. docs/optimization.md explains the method; to read the code, go in this order:

space, domain, box   the allocations, the choices that are made together, and the part of them that is left
tree, tied, layout   the system's modules, those that a common cause ties, and how they are found
points, curves       the values of the frailty, and each bank's course in time at those
bends, sums          why a sum over the panels of time is a lower bound for every allocation
leaves, grid         the modules, tabulated on one grid of times by frailties
envelope, bounds     bounds with one term for each domain; corners has the plain ones for what has no grid
calibration          how fine the grid must be, with panels for the times and probes for the allocations to try it on
reduction            what a bound rules out, with lagrange for the constraints and symmetry for twins
branching, engine    the search itself, with enumeration as a quicker way through a box for the highest reliability
"""
