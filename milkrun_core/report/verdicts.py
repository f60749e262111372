"""The answers of `check` and `offer` in the terminal."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from rich.console import RenderableType

from milkrun_core.model.clock import Clock
from milkrun_core.model.mission import Offer
from milkrun_core.planning.check import Check
from milkrun_core.report.summary import some
from milkrun_core.report.terminal import count, table, text
from milkrun_core.report.view.words import risk_words


def check_blocks(verdict: Check, clock: Clock) -> Iterator[RenderableType]:
    """Yield the verdict, and then every violation and every risk on a line of its own."""
    if verdict.all_well:
        yield text(f"Valid: no rule is broken. Cost {verdict.cost:.2f}.", "bold green")
    elif verdict.valid:
        yield text(f"The records are valid, but not all is well. Cost {verdict.cost:.2f}.", "bold red")
    else:
        yield from _violations(verdict)
    for risk in verdict.risks:
        yield text(f"- {risk_words(risk, clock)}")
    if verdict.unserved:
        yield text(f"- Not served, in this cycle or in later ones: {some(list(verdict.unserved), 10)}.")
    if verdict.valid and not (verdict.all_well or verdict.risks or verdict.unserved):
        yield text("- The plan for later cycles can be late, or the plan misses its on-time rate.")


def _violations(verdict: Check) -> Iterator[RenderableType]:
    late = sum(violation.kind == "late" for violation in verdict.violations)
    others = len(verdict.violations) - late
    parts = [f"{count(late, 'stop')} can be late"] if late else []
    if others:
        parts.append(count(others, "other violation" if late else "violation"))
    yield text(f"Not valid: {', and '.join(parts)}. Cost {verdict.cost:.2f}.", "bold red")
    for violation in verdict.violations:
        yield text(f"- {violation.plan}: {violation.message}" if violation.plan else f"- {violation.message}")


def offer_blocks(customer: str, offers: Sequence[Offer], clock: Clock) -> Iterator[RenderableType]:
    """Yield the cheapest window, and then a table of them all."""
    if not offers:
        yield text(f"No window was found that could be promised to {customer}.", "bold")
        return
    best = min(offers, key=lambda offer: offer.extra_cost)
    cycle = "from the next cycle (none is left in this one)" if best.from_next_cycle else "in this cycle"
    cheapest = " to ".join(map(clock.show, best.window))
    yield text(
        f"{customer} can be promised {count(len(offers), 'window')} {cycle}; the cheapest is {cheapest}.",
        "bold",
    )
    unit = "" if clock.start is not None else f" ({clock.unit})"
    rows = (
        [*map(clock.show, offer.window), offer.vehicle, f"{round(offer.extra_cost, 2) + 0:+.2f}"]
        for offer in offers
    )
    yield table([f"Opens{unit}", "Closes", "Vehicle", "Extra cost"], rows, right=(0, 1, 3))
