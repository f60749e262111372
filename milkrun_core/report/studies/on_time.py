"""How a plan for a stated on-time rate fared, and what it costs beside the other ways to be safe."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich.console import RenderableType

from milkrun_core.model.chance import Alternative, OnTime
from milkrun_core.model.clock import figure
from milkrun_core.model.mission import Mission
from milkrun_core.report.study import Cell, Listing, flagged, number, percent, rate, share, where
from milkrun_core.report.terminal import count, text


def on_time_blocks(mission: Mission) -> Iterator[RenderableType]:
    """The verdict, the price and the weakest stops for a terminal. A mission without a rate has none."""
    if result := mission.on_time:
        yield text(verdict(mission, result), "bold green" if result.met else "bold red")
        yield text(price(mission, result))
        yield from weakest(result, 3 if result.met else None).printed()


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


def weakest(result: OnTime, most: int | None = None) -> Listing:
    """The stops and returns that are late most often. Those that were never late are left out."""
    stops = [each for each in result.weakest[:most] if each.on_time.rate < 1]
    return Listing(
        ["Weakest stops", "Vehicle", "On time (95% interval)"],
        [[each.stop or "(return)", each.vehicle, share(each.on_time)] for each in stops],
        alerts=flagged(each.on_time.rate < result.target for each in stops),
        name="weakest",
    )


def alternatives(plans: Sequence[Alternative]) -> Listing:
    """Other plans, with their cost and the on-time rate of their weakest stop."""
    ranked = sorted(plans, key=lambda each: (each.unserved, each.cost, each.on_time.rate, each.setting))
    rows: list[list[Cell]] = [
        [_name(it), number(it.cost), number(it.unserved), share(it.on_time)] for it in ranked
    ]
    return Listing(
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
