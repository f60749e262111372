"""How a plan for a stated on-time rate fared, and what it costs beside the other ways to be safe."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from milkrun_core.model.chance import Alternative, OnTime
from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Mission
from milkrun_core.report.pages.draw.pens import Pen
from milkrun_core.report.pages.draw.plot import Axes, percent_ticks, plot, styled
from milkrun_core.report.pages.outline import Block, Chart, Note, OnlyDrawn, Section
from milkrun_core.report.tables import Cell, ResultTable, flagged, number, percent, rate, share, where
from milkrun_core.report.terminal import count

SERIES = {"alpha": "by alpha", "safe": "by alpha", "padded": "flat padding", "crisp": "crisp"}


def on_time_section(mission: Mission) -> Section:
    """The section is empty, and so left out, unless the mission was planned for a rate."""
    title, result = "The on-time rate and its price", mission.on_time
    if result is None:
        return Section(title, [])

    def other_plans() -> Iterator[Block]:
        if result.alternatives:
            chosen = 100 * result.rate.rate, mission.plan.cost
            yield trade_off(result.alternatives, "trade-off", chosen, result.target)
            yield alternatives(result.alternatives)

    blocks: list[Block] = [
        Note(verdict(mission, result), "good" if result.met else "alert"),
        Note(price(mission, result)),
        weakest(result),
        OnlyDrawn(other_plans),
    ]
    return Section(title, blocks)


def trade_off(
    plans: Sequence[Alternative], name: str, chosen: tuple[float, float] | None = None, target: float = 0
) -> Chart:
    """Cost against on-time rate. A plan that serves fewer customers is no saving, so it is not drawn."""
    least = min(plan.unserved for plan in plans)
    drawn = sorted(
        (plan for plan in plans if plan.unserved == least), key=lambda it: (it.on_time.rate, it.cost)
    )
    series: dict[str, list[tuple[float, float]]] = {"this plan": [chosen]} if chosen else {}
    for label in dict.fromkeys(SERIES.values()):
        if points := [(100 * it.on_time.rate, it.cost) for it in drawn if SERIES[it.kind] == label]:
            series[label] = points

    def draw(axes: Axes) -> None:
        if target:
            axes.axvline(100 * target, color="#b8bec4", linewidth=1)
        for n, (label, points) in enumerate(series.items()):
            filled: dict[str, Any] = (
                {"markerfacecolor": Pen(n).colour, "zorder": 3} if label == "this plan" else {}
            )
            axes.plot(*zip(*points, strict=True), **styled(Pen(n)) | filled)
        axes.set(xlabel="days on which the weakest stop is on time, %", ylabel="cost")
        axes.margins(0.08)
        percent_ticks(axes)

    caption = "Lower and further right is better."
    if target:
        caption += f" The upright line is the {figure(100 * target)}% asked for."
    if len(drawn) < len(plans):
        caption += " Plans that serve fewer customers are only in the table."
    return Chart(name, caption, plot("Cost against on-time rate", draw, list(series)))


def verdict(mission: Mission, result: OnTime) -> str:
    """Whether the rate is reached, with the weakest stop and its interval."""
    target, plan = percent(result.target), "first plan" if mission.decisions else "plan"
    if result.met:
        opening = f"The {plan} keeps each stop and return on time on at least {target} of days."
    elif mission.plan.solver == "given":
        opening = f"The routes given do not keep each stop on time on {target} of days."
    else:
        opening = f"No plan was found that keeps each stop on time on {target} of days; this is the best."
    if not result.weakest:
        return opening
    first = result.weakest[0]
    return (
        f"{opening} The weakest, {where(first.vehicle, first.stop)}, was on time on {rate(result.rate)} "
        f"of {count(result.days, 'simulated day')} that played no part in choosing it."
    )


def price(mission: Mission, result: OnTime) -> str:
    """The cost against the crisp and the fully safe plan, and the setting that replanning keeps to."""
    cost, instance, sentences = mission.plan.cost, mission.instance, []
    for other in (each for each in result.alternatives if each.kind in ("crisp", "safe")):
        times = "typical" if other.kind == "crisp" else "the slowest"
        extra = other.unserved - sum(not each.skipped for each in mission.plan.unserved)
        if extra > 0:
            price = f"leaves out {count(extra, 'more customer')}"
        elif abs(other.cost - cost) < 0.005 or not cost:
            price = "costs the same" if cost else f"costs {other.cost:.2f}"
        else:
            change = f"{abs(other.cost / cost - 1):.1%} {'less' if other.cost < cost else 'more'}"
            price = f"costs {other.cost:.2f}, or {change}"
        sentences.append(
            f"A plan for {times} times {price}; its weakest stop gets {percent(other.on_time.rate)}."
        )
    legs = "" if instance.slow_legs is None else f" and slow_legs {instance.slow_legs}"
    return " ".join([*sentences, f"Replanning keeps to alpha {figure(instance.alpha)}{legs}."])


def weakest(result: OnTime) -> ResultTable:
    """The stops and returns that are late most often. Those that were never late are left out."""
    stops = [each for each in result.weakest if each.on_time.rate < 1]
    return ResultTable(
        ["Weakest stops", "Vehicle", "On time (95% interval)"],
        [[each.stop or "(return)", each.vehicle, share(each.on_time)] for each in stops],
        alerts=flagged(each.on_time.rate < result.target for each in stops),
        name="weakest",
        screenful=3 if result.met else None,
    )


def alternatives(plans: Sequence[Alternative]) -> ResultTable:
    """Other plans, with their cost and the on-time rate of their weakest stop."""
    ranked = sorted(plans, key=lambda each: (each.unserved, each.cost, each.on_time.rate, each.setting))
    rows: list[list[Cell]] = [
        [_name(it), number(it.cost), number(it.unserved), share(it.on_time)] for it in ranked
    ]
    return ResultTable(
        ["Planned for", "Cost", "Unserved", "Weakest stop on time"],
        rows,
        "The usual remedy is to pad typical times by a flat percentage.",
        flagged(each.unserved for each in ranked),
        "alternatives",
    )


def _name(plan: Alternative) -> str:
    return {
        "crisp": "typical times",
        "safe": "the slowest times",
        "padded": f"typical times + {plan.setting:.0%}",
        "alpha": f"alpha {figure(plan.setting)}",
    }[plan.kind]
