"""Branch and bound over allocations, for any measure. It knows blocks that work or fail, and nothing of their lives.

A policy gives it `Blocks`, which are tables at weighted points, and a `Measure` to minimise. docs/ explains the method.
To read the code, go in this order:

measure, objective    what is minimised or limited, and how it is bounded
space, domain, box    the allocations, the choices that are made together, and the part of them that is left
blocks, tree, tied    the tables of the blocks, the system's modules, and those that a common cause ties
layout, grid          how the modules are found, and tabulated at the points
envelope              what each choice does to the system, whatever the others are; every bound starts here
probability, additive the bounds for a probability of failure, and for the use of a resource
reduction             what a bound rules out, with lagrange for the constraints and symmetry for twins
branching, engine     the search itself, with enumeration as a quicker way through a box for a probability
searcher              the way in
"""
