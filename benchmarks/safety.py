"""Prints, as Markdown, what planning for the whole support costs and how many late days it saves.

    python benchmarks/safety.py athens/day-?.json

Each file is planned with `ofn` and with `crisp`, then replayed on 10,000 days. The search is budgeted in
iterations on one thread, so the figures repeat.
"""

import argparse
from pathlib import Path

import milkrun_core as milkrun

HEADERS = [
    "instance",
    "`ofn` cost",
    "`crisp` cost",
    "extra cost",
    "`ofn` late days",
    "`crisp` late days",
    "`crisp` late stops a day",
    "`ofn` late days with a tail",
]


def row(file: Path, iterations: int) -> list[str]:
    instance = milkrun.load(file)
    safe, typical = (
        milkrun.plan(instance, arithmetic=name, solver="lns", iterations=iterations, threads=1)
        for name in ("ofn", "crisp")
    )
    if safe.plan.unserved or typical.plan.unserved:
        raise SystemExit(f"{file}: a plan leaves customers out, so the costs cannot be compared")
    extra, replayed = safe.plan.cost - typical.plan.cost, milkrun.simulate(typical)
    late_stops = sum(record.late_days for record in replayed.stops if record.stop) / replayed.days
    return [
        file.stem,
        f"{safe.plan.cost:.1f}",
        f"{typical.plan.cost:.1f}",
        f"{extra:.1f} ({extra / typical.plan.cost:.0%})",
        f"{milkrun.simulate(safe).late_days:,}",
        f"{replayed.late_days:,}",
        f"{late_stops:.1f}",
        f"{milkrun.simulate(safe, tail=0.01, correlation=0.5).late_days:,}",
    ]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("files", nargs="+", type=Path)
    parser.add_argument("--iterations", type=int, default=300_000)
    arguments = parser.parse_args()
    print("|", " | ".join(HEADERS), "|\n|---|" + "---:|" * (len(HEADERS) - 1))
    for file in arguments.files:
        print("|", " | ".join(row(file, arguments.iterations)), "|", flush=True)
