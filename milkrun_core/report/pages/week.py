"""The outline of a week: what it costs, a row for each day, each customer's days, and who is left out."""

from __future__ import annotations

from milkrun_core.report.pages.outline import Note, Page, Section
from milkrun_core.report.tables import Cell, ResultTable, number
from milkrun_core.report.terminal import count
from milkrun_core.weeks import Week


def week_page(week: Week, name: str = "Week") -> Page:
    """The page of a week."""
    plans = {day: mission.plan for day, mission in week.missions.items()}
    due = [day for days in week.days.values() for day in days]
    missed = [
        Note(f"{one.id} is not served on {day}: {one.reason}.")
        for day, plan in plans.items()
        for one in plan.unserved
    ]
    made = f"{len(due) - len(missed):,} of" if missed else "All"
    quality = "proved best" if week.optimal else "best found"
    answer = (
        f"{made} {count(len(due), 'visit')} are made over {count(len(plans), 'day')}, "
        f"at a cost of {week.cost:.2f} ({quality})."
    )
    rows: list[list[Cell]] = []
    for day, plan in plans.items():
        visits = due.count(day) - len(plan.unserved)
        rows.append([day, number(visits), number(len(plan.routes)), (f"{plan.cost:.2f}", plan.cost)])
    by_day = ResultTable(["Day", "Visits", "Vehicles", "Cost"], rows, name="days", screenful=None)
    chosen = [[who, ", ".join(days)] for who, days in week.days.items() if len(days) < len(plans)]
    by_customer = ResultTable(["Customer", "Days"], chosen, name="customers", screenful=30)
    sections = [
        Section("Each day", [by_day]),
        Section("Customers who are not visited daily", [by_customer]),
        Section("Not served", missed),
    ]
    return Page(
        "Week", name, answer, [(f"{week.cost:.2f}", "cost"), (f"{len(due):,}", "visits due")], sections
    )
