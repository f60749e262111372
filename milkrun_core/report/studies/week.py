"""A week in the terminal."""

from __future__ import annotations

from milkrun_core.report.terminal import console, count, table, text
from milkrun_core.study.week import Week

MOST_ROWS = 30


def print_week(week: Week, *, full: bool = False) -> None:
    """Print what the week costs, a row for each day, each customer's days, and who is left out."""
    screen, plans = console(), {day: mission.plan for day, mission in week.missions.items()}
    visits, missed = sum(map(len, week.days.values())), sum(len(plan.unserved) for plan in plans.values())
    made = (
        f"{visits - missed:,} of {count(visits, 'visit')} are"
        if missed
        else f"All {count(visits, 'visit')} are"
    )
    quality = "proved best" if week.optimal else "best found"
    screen.print(
        text(
            f"{made} made over {count(len(plans), 'day')}, at a cost of {week.cost:.2f} ({quality}).", "bold"
        )
    )
    rows = [
        (
            day,
            sum(day in days for days in week.days.values()) - len(plan.unserved),
            len(plan.routes),
            f"{plan.cost:.2f}",
        )
        for day, plan in plans.items()
    ]
    screen.print()
    screen.print(table(["Day", "Visits", "Vehicles", "Cost"], rows, right=[1, 2, 3]))
    chosen = [(who, ", ".join(days)) for who, days in week.days.items() if len(days) < len(plans)]
    if chosen:
        screen.print()
        screen.print(table(["Customer", "Days"], chosen if full else chosen[:MOST_ROWS]))
    if len(chosen) > MOST_ROWS and not full:
        screen.print(text(f"{len(chosen) - MOST_ROWS} more are shown with --full."))
    for day, plan in plans.items():
        for one in plan.unserved:
            screen.print(text(f"{one.id} is not served on {day}: {one.reason}."))
