"""Measures `milkrun serve` from outside: python benchmarks/service.py kills | latency | clients."""

from __future__ import annotations

import argparse
import itertools
import json
import random
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from pathlib import Path
from statistics import median
from typing import Any

import httpx

from milkrun_core import generate

Json = dict[str, Any]


@contextmanager
def service(data: Path, *options: str) -> Iterator[tuple[subprocess.Popen[str], httpx.Client]]:
    """A service on a free port of this machine, and a client of it."""
    command = [sys.executable, "-m", "milkrun_core", "serve", "--port", "0", "--data", str(data), *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout is not None
            [url] = re.findall(r"http://[\d.:]+", process.stdout.readline())
            with httpx.Client(base_url=url, timeout=300, trust_env=False) as web:
                web.get("/health").raise_for_status()
                yield process, web
        finally:
            process.kill()


def day_of(customers: int, events: int, seed: int, **recipe: Any) -> tuple[Json, list[Json]]:
    """A generated instance, and its events apart from it."""
    instance = generate(customers=customers, events=events, seed=seed, **recipe)
    keys = json.loads(instance.model_dump_json(exclude_none=True))
    return keys, keys.pop("events")


def create(web: httpx.Client, instance: Json, query: str = "") -> str:
    """The path of a new mission."""
    return "/missions/" + web.post("/missions" + query, json=instance).raise_for_status().json()["id"]


def kills(data: Path, times: int) -> Counter[str]:
    """Kill the service while two clients send events. Each client sends again what got no answer."""
    dice, numbers, tally = random.Random(1), itertools.count(), Counter[str]()
    instance, _ = day_of(8, 0, 1)
    answered: dict[str, dict[str, Json]] = {}
    unanswered: list[tuple[str, Json] | None] = [None, None]

    def send(web: httpx.Client, client: int, path: str) -> None:
        if unanswered[client] is None:
            number = next(numbers)
            who = instance["customers"][number % 8]["id"]
            event = {"id": f"e{number}", "kind": "demand", "customer": who, "demand": 1 + number % 5}
            unanswered[client] = path, event
        path, event = unanswered[client]  # type: ignore[misc]
        answered[path][event["id"]] = web.post(f"{path}/events", json=event).raise_for_status().json()
        unanswered[client] = None

    def stream(web: httpx.Client, client: int, path: str) -> None:
        with suppress(httpx.TransportError):
            while True:
                send(web, client, path)

    def stored(web: httpx.Client, path: str) -> list[Json]:
        return list(web.get(path).raise_for_status().json()["decisions"])

    for life in range(times + 1):
        with service(data, "--solver", "greedy") as (process, web):
            for client, waiting in enumerate(unanswered):
                if waiting:
                    kept = any(each["event"]["id"] == waiting[1]["id"] for each in stored(web, waiting[0]))
                    tally["sent again, and stored already" if kept else "sent again, and new"] += 1
                    send(web, client, waiting[0])
            if life == times:
                for path, answers in answered.items():
                    decisions = stored(web, path)
                    tally["answered"] += len(answers)
                    tally["lost"] += sum(answer not in decisions for answer in answers.values())
                    tally["applied twice"] += len(decisions) - len(
                        {each["event"]["id"] for each in decisions}
                    )
                return tally
            if life % 10 == 0:
                answered[path := create(web, instance)] = {}
            with ThreadPoolExecutor() as pool:
                streams = [pool.submit(stream, web, client, path) for client in (0, 1)]
                time.sleep(dice.uniform(0.05, 0.4))
                process.kill()
                tally["kills"] += 1
            for each in streams:
                each.result()
    raise AssertionError


def latency(data: Path, events: int) -> Json:
    """Time a day of orders against 1,000 running stops, to which each order that is accepted adds one."""
    instance, orders = day_of(1000, events, 1, kinds=["order"], vehicles=130)
    with service(data) as (_, web):
        path, times, outcomes = create(web, instance), [], Counter[str]()
        for order in orders:
            began = time.perf_counter()
            response = web.post(f"{path}/events", json=order).raise_for_status()
            times.append(1000 * (time.perf_counter() - began))
            outcomes[response.json()["outcome"]] += 1
    return {
        "median ms, orders 1 to 50": round(median(times[:50])),
        "median ms, all orders": round(median(times)),
        "slowest ms": round(max(times)),
        "median ms, the first ten": round(median(times[:10])),
        "median ms, the last ten": round(median(times[-10:])),
        **outcomes,
    }


def clients(web: httpx.Client, count: int, events: int, customers: int) -> Counter[int]:
    """The HTTP statuses that so many clients get, each planning a mission and running its day at once."""

    def day(seed: int) -> list[int]:
        instance, calls = day_of(customers, events, seed)
        path, statuses = create(web, instance, "?time_limit=1"), []
        for call in calls:
            trial = web.post(f"{path}/events?dry_run=true", json=call)
            real = web.post(f"{path}/events", json=call, headers={"If-Match": trial.headers.get("ETag", "*")})
            statuses += [trial.status_code, real.status_code]
        return [*statuses, web.post(f"{path}/undo").status_code, web.get(path).status_code]

    with ThreadPoolExecutor(count) as pool:
        return Counter(itertools.chain(*pool.map(day, range(count))))


def main() -> None:
    """Run one measurement, and print its figures."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("what", choices=["kills", "latency", "clients"])
    parser.add_argument("count", type=int, nargs="?", help="by default 100 kills, 500 orders or 20 clients")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        if given.what == "kills":
            figures = dict(kills(Path(folder), given.count or 100))
        elif given.what == "latency":
            figures = latency(Path(folder), given.count or 500)
        else:
            with service(Path(folder)) as (_, web):
                statuses = clients(web, given.count or 20, 10, 50)
            figures = {f"responses with status {status}": count for status, count in statuses.items()}
    for name, figure in figures.items():
        print(f"{name}: {figure}")


if __name__ == "__main__":
    main()
