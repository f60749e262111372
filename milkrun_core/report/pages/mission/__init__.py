"""The report of a mission: the plan as it now stands, then each decision that led to it."""

from __future__ import annotations

from collections.abc import Sequence

from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Mission, Outcome
from milkrun_core.planning.day.history import Snapshot, View, snapshots
from milkrun_core.report.events import base_ids, event_phrase
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.routemap import RouteMap
from milkrun_core.report.pages.mission.decision import decision_blocks, timing
from milkrun_core.report.pages.mission.geography import Geography
from milkrun_core.report.pages.mission.plan import overview, plan_blocks
from milkrun_core.report.pages.mission.stops import trouble_table
from milkrun_core.report.pages.mission.view import DrawnPlan, Setting
from milkrun_core.report.pages.on_time import on_time_section
from milkrun_core.report.pages.outline import Block, Fold, Note, Page, Section
from milkrun_core.report.summary import answer, cost_parts, progress, risks_after, slack_ahead, some, when
from milkrun_core.report.tables import ResultTable, unserved_table
from milkrun_core.report.terminal import count
from milkrun_core.report.view.build import outlook_of

OPEN_DECISIONS = 5
"""Up to this many, every decision is unfolded from the start; beyond, only the last."""
DRAWN_DECISIONS = 100
DRAWN_STOPS = 1000
"""About how many stops all the decisions together draw on each side."""


def mission_page(mission: Mission) -> Page:
    """Return the page of a mission."""
    instance, shots = mission.instance, snapshots(mission)
    first, last = shots[0], shots[-1]
    setting = _setting(mission, shots)
    view, start = setting.drawn(outlook_of(last), last), setting.drawn(outlook_of(first))
    # A vehicle that broke down before it served anyone is in no whole plan, only in its decision.
    changes = (route for it in mission.decisions if it.cycle == last.cycle for route in it.current.routes)
    broken = dict.fromkeys(route.vehicle for route in changes if route.broken_down)
    lost = [entry for entry in view.unserved if not entry.skipped]
    trouble = trouble_table(last, broken, instance.clock)
    sections = [Section("Needs attention", [unserved_table(lost), trouble])]
    sections.append(on_time_section(mission))
    skipped = [[entry.id, entry.reason] for entry in view.unserved if entry.skipped]
    if last.decision is None:
        sections.append(Section("The plan", plan_blocks(view)))
    else:
        others = [_other("The first plan", first.current, start, "first-")]
        if _outline(last.steady) != _outline(last.current):
            later = setting.drawn(outlook_of(last, steady=True))
            others.insert(0, _other("Later cycles", last.steady, later, "steady-"))
        sections += [
            Section(f"The plan in cycle {last.cycle:,}, after the last decision", plan_blocks(view)),
            Section("Decisions", _decisions(setting, shots[1:])),
            Section("Other cycles", others),
        ]
    sections.append(Section("Cheaper to skip", [ResultTable(["Customer", "Why"], skipped)]))
    sections.append(Section("What was assumed in reading the files", [Note(note) for note in instance.notes]))
    proof = "proved optimal" if mission.plan.status == "optimal" else "not proved optimal"
    footnote = (
        f"Period {instance.clock.span(instance.period)}, {mission.arithmetic} arithmetic, alpha "
        f"{figure(instance.alpha)}. First plan: {mission.plan.solver}, {proof}."
    )
    figures = _figures(mission, last)
    return Page(
        "Mission", instance.name, _answer(mission, last), figures, sections, footnote, overview(start)
    )


def map_of(mission: Mission) -> RouteMap | None:
    """Return the map of the plan in force, if its customers have coordinates."""
    shots = snapshots(mission)
    return _setting(mission, shots).drawn(outlook_of(shots[-1])).map()


def _answer(mission: Mission, last: Snapshot) -> str:
    sentence = answer(last.current, mission.instance.clock, last.risks)
    sentence = f"{sentence} {progress(last.current.plan)}".rstrip()
    known = {it.id for it in last.current.plan.unserved}
    if later := [entry.id for entry in last.steady.plan.unserved if entry.id not in known]:
        return f"{sentence} Later cycles leave out {some(later)}."
    return sentence


def _setting(mission: Mission, shots: Sequence[Snapshot]) -> Setting:
    """Give pens to the vehicles that are used, in order, so that they get the most distinct ones."""
    views = [view for shot in shots for view in (shot.current, shot.steady)]
    used = dict.fromkeys(route.vehicle for view in views for route in view.plan.routes)
    geography = Geography(mission.instance, shots[-1].current.customers.values())
    return Setting(mission.instance, geography, {vehicle: Pen(n) for n, vehicle in enumerate(used)})


def _outline(view: View) -> object:
    return [*map(timing, view.plan.routes)], view.plan.unserved


def _other(title: str, view: View, shown: DrawnPlan, prefix: str) -> Block:
    title += f": {count(len(shown.routes), 'route')}, cost {view.plan.cost:.2f}"
    title += f", {len(shown.unserved):,} unserved" if shown.unserved else ""
    left_out = [unserved_table(shown.unserved)] if shown.unserved else []
    return Fold(title, [*left_out, *plan_blocks(shown, prefix, brief=True)])


def _figures(mission: Mission, last: Snapshot) -> list[tuple[str, str]]:
    plan, instance = last.current.plan, mission.instance
    booked = len(last.current.customers)
    figures = [
        (f"{booked - len(plan.unserved):,} of {booked:,}", "customers served"),
        (f"{len(plan.routes):,} of {len(last.current.fleet):,}", "vehicles out"),
        (f"{plan.cost:.2f}", "cost"),
    ]
    figures += [(f"{value:.2f}", f"of it for {name}") for name, value in cost_parts(plan).items()]
    spare = slack_ahead(last.current)
    if last.risks:
        figures.append((f"{len(last.risks):,}", "at risk"))
    elif spare and spare.delay >= 0:
        figures.append((instance.clock.span(spare.delay), "delay that it can take"))
    outcomes = [decision.outcome for decision in mission.decisions]
    return figures + [(count(outcomes.count(it), "event"), it.value) for it in Outcome if it in outcomes]


def _decisions(setting: Setting, shots: Sequence[Snapshot]) -> list[Block]:
    clock, budget = setting.instance.clock, DRAWN_STOPS // min(len(shots), DRAWN_DECISIONS)
    blocks: list[Block] = []
    if len(shots) > DRAWN_DECISIONS:
        blocks.append(Note(f"Only the last {DRAWN_DECISIONS} decisions have charts."))
    for n, shot in enumerate(shots, 1):
        assert shot.decision is not None
        decision, drawn = shot.decision, n > len(shots) - DRAWN_DECISIONS
        met = decision.outcome in (Outcome.ABSORBED, Outcome.REROUTED)
        phrase = event_phrase(decision, clock, bases=base_ids(setting.instance))
        blocks.append(
            Fold(
                f"{n}. {when(decision, setting.instance).capitalize()}: {phrase}",
                decision_blocks(shot, setting, f"decision-{n}", budget * drawn),
                open=len(shots) <= OPEN_DECISIONS or n == len(shots),
                badge=decision.outcome.value + ", at risk" * (met and bool(risks_after(shot))),
                alert=bool(risks_after(shot)) or not met,
            )
        )
    return blocks
