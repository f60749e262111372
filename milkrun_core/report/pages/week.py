"""A week in the terminal."""

from __future__ import annotations

from collections.abc import Iterator

from rich.console import RenderableType

from milkrun_core.report.study import Listing
from milkrun_core.report.terminal import count, table, text
from milkrun_core.weeks import Week


def week_parts(week: Week, full: bool) -> Iterator[RenderableType]:
    """What the week costs, a row for each day, each customer's days, and who is left out."""
    plans = {day: mission.plan for day, mission in week.missions.items()}
    due = [day for days in week.days.values() for day in days]
    missed = [(day, one) for day, plan in plans.items() for one in plan.unserved]
    made = f"{len(due) - len(missed):,} of" if missed else "All"
    cost = f"a cost of {week.cost:.2f} ({'proved best' if week.optimal else 'best found'})"
    yield text(
        f"{made} {count(len(due), 'visit')} are made over {count(len(plans), 'day')}, at {cost}.\n", "bold"
    )
    rows = (
        (day, due.count(day) - len(plan.unserved), len(plan.routes), f"{plan.cost:.2f}")
        for day, plan in plans.items()
    )
    yield table(["Day", "Visits", "Vehicles", "Cost"], rows, right=[1, 2, 3])
    chosen = [(who, ", ".join(days)) for who, days in week.days.items() if len(days) < len(plans)]
    yield from Listing(["Customer", "Days"], chosen).printed(full, most=30)
    yield from (text(f"{one.id} is not served on {day}: {one.reason}.") for day, one in missed)
