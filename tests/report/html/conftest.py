"""A result of every kind, awkward ones among them, and their reports."""

import json
from functools import cache

import pytest

from milkrun_core.files.load import parse_instance
from milkrun_core.missions import run
from milkrun_core.report.html import write_report
from milkrun_core.study.compare.results import Comparison, Row
from milkrun_core.study.compare.scoring import PLAIN, summarise, with_gaps
from milkrun_core.study.compare.significance import differences
from milkrun_core.study.generate import generate
from milkrun_core.study.growth import growth
from milkrun_core.study.simulate import simulate
from milkrun_core.study.size import size

SCRIPT, BOLD, FORMULA = "</script><b>", "[/bold]", "=1+1"
NOW = 1_700_000_000


def mission(keys, solver="greedy", **options):
    return run(parse_instance(keys), solver=solver, iterations=1000, **options)


def line(**keys):
    """One van, and two customers on a straight road."""
    customers = [{"id": "A", "x": 10, "y": 0}, {"id": "B", "x": 20, "y": 0}]
    plain = {"period": 100, "depot": {"id": "D", "x": 0, "y": 0}, "vehicles": [{"id": "van"}]}
    return plain | {"customers": customers, "travel": {"spread": [0.8, 1.2]}} | keys


def troubled():
    """A pass, a refusal, a late stop, breakdowns, a split delivery and an unserved order, over midnight."""
    return {
        "name": SCRIPT,
        "period": 600,
        "time_unit": "min",
        "cycle_start": "22:00",
        "depot": {"id": FORMULA, "x": 0, "y": 0},
        "vehicles": [{"id": name, "capacity": 10} for name in (BOLD, "east", '"west" & co', "spare")],
        "customers": [
            {"id": "gone", "x": 0, "y": 50, "demand": 1},
            {"id": "picky", "x": 10, "y": 90, "demand": 1, "service": 5},
            {"id": SCRIPT, "name": FORMULA, "x": 60, "y": 0, "demand": 1, "window": [0, 80]},
            {"id": "shared", "x": -60, "y": 10, "demand": 12, "split": 2},
            {"id": "$huge$ 倉庫\x07", "x": -30, "y": -40, "demand": 99},
        ],
        "travel": {"spread": [0.8, 1.2]},
        "routes": {BOLD: ["gone", "picky"], "east": [SCRIPT]},
        "events": [
            {"at": 10, "kind": "cancel", "customer": "gone"},
            {"at": 12, "kind": "window", "customer": "picky", "window": [20, 30]},
            {"at": 14, "kind": "delay", "vehicle": "east", "by": 30},
            {"at": 16, "kind": "breakdown", "vehicle": BOLD},
            {"at": 100, "kind": "breakdown", "vehicle": '"west" & co'},
        ],
    }


def relocated():
    """Matrices, and a customer who moves to a place that has no coordinates."""
    typical = [[0 if i == j else 10 + i + j for j in range(4)] for i in range(4)]
    return line(
        travel={"places": ["D", "A", "B", "yard"], "typical": typical},
        events=[{"at": 0, "kind": "relocate", "customer": "B", "place": "yard"}],
    )


def compared():
    """A solver that wins, one that trails, and one that fails wherever it would trail."""

    def row(instance, solver, cost):
        named = {"instance": instance, "solver": solver, "arithmetic": "ofn", "seed": 1, "problem": PLAIN}
        if cost is None:
            return Row(**named, status="crashed", message=f"it raised {SCRIPT}")
        trace = ((0, 2 * cost), (0.5, cost))
        return Row(
            **named, status="feasible", cost=cost, served=9, unserved=0, priority=9, seconds=0.5, trace=trace
        )

    costs = {"_$good$": (101, 1010), BOLD: (109, 1120), "flaky": (100, None)}
    rows = [
        row(name, solver, each[n])
        for n, name in enumerate((SCRIPT, FORMULA))
        for solver, each in costs.items()
    ]
    rows = with_gaps(rows, {SCRIPT: 100, FORMULA: 1000})
    return Comparison(
        name="race", rows=rows, summary=list(summarise(rows)), differences=list(differences(rows))
    )


@pytest.fixture(scope="session")
def result(cases):
    """Gives the result of a name, made once."""
    paper = json.loads((cases / "paper.json").read_text())
    far = [{"id": "A", "x": 10, "y": 0, "window": [NOW, NOW + 90]}]
    makers = {
        "paper": lambda: mission(paper, "labelling"),
        "triangular": lambda: mission(paper | {"events": []}, arithmetic="triangular"),
        "troubled": lambda: mission(troubled()),
        "relocated": lambda: mission(relocated()),
        "no-customers": lambda: mission(line(customers=[])),
        "no-coordinates": lambda: mission(
            line(depot={"id": "D"}, customers=[{"id": "A"}], travel={"typical": [[0, 5], [5, 0]]})
        ),
        "one-spot": lambda: mission(line(customers=[{"id": "A very long name, " * 9, "x": 0, "y": 0}])),
        "broad": lambda: mission(
            line(
                vehicles=[{"id": "ЩЖШ" * 20}],
                customers=[{"id": c * 60, "x": 10, "y": n} for n, c in enumerate("Ющ#+0œ")],
            )
        ),
        "rounds": lambda: mission(json.loads((cases / "rounds/example.json").read_text())),
        "unix": lambda: mission(line(period=2 * NOW, customers=far)),
        "earth": lambda: mission(
            line(
                period=9000,
                depot={"id": "Suva", "lat": -17, "lon": 179.9},
                customers=[{"id": "A", "lat": -17.1, "lon": -179.9}],
                travel={"speed": 50},
            )
        ),
        "large": lambda: run(generate(customers=200, events=8, seed=1), solver="greedy", iterations=1),
        "growth": lambda: growth(made("paper")),
        "simulation": lambda: simulate(made("troubled"), days=200, tail=0.2, overrun=9),
        "sizing": lambda: size(parse_instance(paper), solver="greedy", days=100, alphas=[0, 1], iterations=1),
        "comparison": compared,
        "empty-growth": lambda: growth(made("no-customers"), cycles=1),
        "empty-simulation": lambda: simulate(made("no-customers"), days=10),
        "empty-sizing": lambda: size(made("no-customers"), solver="greedy", days=10, alphas=[0]),
        "empty-comparison": lambda: Comparison(name="none", rows=(), pending=3),
    }

    @cache
    def made(name):
        return makers[name]()

    return made


@pytest.fixture(scope="session")
def report(result, tmp_path_factory):
    """Gives the path of a result's report, written once."""
    folder = tmp_path_factory.mktemp("reports")

    @cache
    def written(name):
        write_report(result(name), folder / f"{name}.html")
        return folder / f"{name}.html"

    return written
