"""What is folded and what is ruled out before an exact search."""

from dataclasses import replace

from milkrun_plugins.solvers.network import SiteNetwork, sites_of
from tests.plugins.solvers.samples import on_a_line


def test_only_lots_that_are_alike_in_every_way_share_a_site():
    problem = on_a_line(
        [5, 5, 5, 5, 5, 6], 2, demand=[2, 2, 2, 2, 1, 1], group=[0] * 6, present=[0, 0, 1] * 2
    )
    assert sites_of(problem) == [[0, 1, 2, 3], [4], [5]]
    assert sites_of(replace(problem, move_penalty=1)) == [[0, 1, 3], [2], [4], [5]]


def test_arcs_that_are_too_late_or_too_heavy_are_ruled_out():
    network = SiteNetwork(on_a_line([10, 20, 30], demand=[1, 1, 2], room=2, closes=[10, 99, 99]))
    assert network.usable.tolist() == [[False, True, False], [False] * 3, [False] * 3]
