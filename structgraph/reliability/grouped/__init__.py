"""Systems with groups and shocks. To read the code, go in this order:

kinds      the components that are alike in their type and in their causes
layers     the structure function as a layered decision diagram, with the shocks in it
stages     the same with each copula group as one step, and its evaluation
choice     which diagram, in which order, is the least work
events     the same as a function of basic events, for its cut sets
mixture    the kernel, which answers a query

A *slot* is one input of the diagram: a kind, or a shock. A *node* is the diagram's, and a *frailty node* the
quadrature's.
"""
