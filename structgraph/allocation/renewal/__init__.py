"""The renewal policy: nothing is repaired, and the whole system is made new when it fails or reaches an age.

A *bank* is a component with its spares. The *frailty* is a copula's common cause, given which the banks are
independent. For a cycle that ends at the system's failure or at that age,

    cost rate = (the units' cost + the cost of a failure times its probability + the cost of the deaths) / uptime.

To see why its lower bound holds for every allocation, read in this order. Each file defines its own symbols.

curves              each bank's course in time, given the frailty; points has the values of the frailty
bends               how far any system's reliability can bend between two times of a grid
sums                so, weights that make a sum over those times a lower bound for one allocation
banks               the tables with those weights, which the search takes
cost_bound          from that, a lower bound for a whole box of allocations. Read search/domain.py, box.py and
                    envelope.py first. There an *option* is one choice for a domain, and not one of a type's parts

The rest decides only how tight the bounds are, or serves where there is no grid:

policy              `Renewal`, with its measures cost_rate and mission
calibration         how fine a grid is, with panels for its times and probes for the allocations to try it on
corners             loose bounds that need no grid
"""
