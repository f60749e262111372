"""Ruin and recreate in numba. Importing this package does not import numba.

A trial (`kernel/`) removes strings of stops from neighbouring routes, inserts them again where each is
cheapest, and keeps the result by the rule of simulated annealing. Some trials exchange the tails of two
routes. Each stop carries its earliest and latest time, so an insertion is judged in constant time. It is
tried in the gaps just made, on idle vehicles, and beside 31 likely predecessors and 31 successors, since
fewer lose good places. A few patient trials try every place, as matrices that break the triangle inequality
need. `iterations` counts the trials of each thread.

A split order is removed whole and shared out anew by quantity. Under trips, pickups, shipments or a move
penalty its lots are moved one by one instead, which is slower and finds dearer plans.

A solve (`search.py`, `stages/`) mends the routes given, makes room for absent stops, empties routes if
vehicles have a fixed cost, and then anneals. Windows and capacities may be bent at a price meanwhile. A small
problem gets several short annealings, whose routes are recombined by set partitioning. A large one gets one
long annealing, with a region of whole routes for each thread, and is then reworked region by region.

The settings stand beside their reasons in those files. They were tuned on a part of each benchmark set, and
none depends on an instance's name or family. These ideas were measured and did not pay: reversing a part of a
route, a charge or a reward for each route in use, trying every leg more often, choosing neighbours by the
vehicles that they share, moving a route to another vehicle, and solving the set partitioning exactly.
"""

from milkrun_plugins.solvers.lns.solver import Lns

__all__ = ["Lns"]
