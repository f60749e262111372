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


def carrier_legs(count=7400, *, seed=0, lanes=700, days=21):
    """Rows like those of a long-haul carrier, in whole minutes, which take about twice the planned time.

    Each lane has its own hour, bias and noise, and short lanes are the noisiest. Errors are skewed. Some
    lanes are seldom driven, some open late, and some change their pace on the way.
    """
    random = np.random.default_rng(seed)

    def now_and_then(share, values):
        return (random.random(len(values)) < share) * values

    length = np.exp(random.normal(3.5, 0.75, lanes) + now_and_then(0.08, random.uniform(1, 3, lanes))).clip(6)
    skew = random.exponential(0.12, lanes) + now_and_then(0.07, random.exponential(0.9, lanes))
    bias = 0.55 + (length / 35) ** -0.3 * (random.normal(0, 0.2, lanes) + skew)
    scatter = (
        0.17 * (length / 35) ** -0.3 * np.exp(random.normal(0, 0.55, lanes) + 0.6 * (bias - 0.7).clip(0, 2))
    )
    busy = random.exponential(0.2, lanes) + now_and_then(0.7, np.full(lanes, 0.6))
    opens, hour = now_and_then(0.2, random.uniform(0, days, lanes)), random.uniform(0, 24, lanes)
    change, changes = now_and_then(0.15, random.normal(0, 0.3, lanes)), random.uniform(0, days, lanes)
    lane, day = random.choice(lanes, 2 * count, p=busy / busy.sum()), random.integers(days, size=2 * count)
    lane, day = (column[day >= opens[lane]][:count] for column in (lane, day))
    noise = random.normal(-0.4, 0.75, count) + random.exponential(0.5, count)
    noise = (scatter[lane] * (noise + now_and_then(0.03, random.exponential(4, count)))).clip(-1.2, 3.5)
    actual = (length[lane] * np.exp(bias[lane] + noise + change[lane] * (day > changes[lane]))).round()
    planned = (length[lane] * np.exp(random.normal(0, 0.07, count))).round()
    hours = 24 * day + random.normal(hour[lane]) % 24
    return [
        [f"A{lane[n]}", f"B{lane[n]}", str(FIRST_DAY + timedelta(hours=hours[n])), planned[n], actual[n]]
        for n in np.argsort(hours)
    ]


@pytest.fixture
def carrier():
    return carrier_legs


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
