import csv
from datetime import datetime, timedelta

import numpy as np
import pytest

FIRST_DAY = datetime(2026, 3, 2)


def make_legs(
    count=6000,
    *,
    seed=0,
    days=40,
    factor=1.6,
    scatter=0.15,
    own=0,
    heavy=False,
    rush=1,
    mood=0,
    slope=0,
    trend=0,
):
    """Rows of a log among 20 places with known factors. The rush lasts from 07:00 to 09:00."""
    random = np.random.default_rng(seed)
    origin = random.integers(20, size=count)
    to = (origin + random.integers(1, 20, size=count)) % 20
    planned = random.uniform(4, 30, (20, 20)).round(1)[origin, to]
    day, minute = np.sort(random.integers(days, size=count)), random.uniform(300, 1080, count)
    noise = random.standard_t(3, count) if heavy else random.normal(size=count)
    noise = scatter * noise + mood * random.normal(size=days)[day] + trend * day / days
    steady = (
        planned
        * factor
        * (planned / 15) ** slope
        * np.exp(noise + random.normal(0, own, (20, 20))[origin, to])
    )
    marks, progress = [0, 420, 540, 1e5], np.cumsum([0, 420, 120 / rush, 1e5 - 540])
    actual = np.interp(np.interp(minute, marks, progress) + steady, progress, marks) - minute
    moments = (FIRST_DAY + timedelta(int(d), round(60 * m)) for d, m in zip(day, minute, strict=True))
    return [
        [f"P{a}", f"P{b}", str(moment), float(p), round(float(t), 2)]
        for a, b, moment, p, t in zip(origin, to, moments, planned, actual, strict=True)
    ]


@pytest.fixture
def legs():
    return make_legs


@pytest.fixture
def write(tmp_path):
    def write(rows, headers="from,to,departed,planned,actual", name="log.csv", separator=","):
        with (tmp_path / name).open("w", newline="") as file:
            csv.writer(file, delimiter=separator).writerows([headers.split(","), *rows])
        return tmp_path / name

    return write
