"""Logs made from known factors give those factors back, and ranges that hold on later legs."""

import csv
import math
import random
from datetime import datetime, timedelta

import pytest
import yaml
from click.testing import CliRunner

import milkrun_core as milkrun
from milkrun_core import Live, run
from milkrun_core.cli.start.learn import command
from milkrun_core.learning import learn
from milkrun_core.learning.read import _reported_legs
from tests.planning.samples import line

SPOKES = {
    "period": 720,
    "time_unit": "min",
    "cycle_start": "06:00",
    "depot": {"id": "P0", "x": 0, "y": 0},
    "vehicles": [{"id": "van"}],
    "customers": [
        {"id": "P1", "x": 10, "y": 0, "service": 5},
        {"id": "P2", "x": 10, "y": 20, "service": 5},
        {"id": "P3", "x": 0, "y": 20, "service": 5},
    ],
}


def causes(result):
    return {each.cause: each.rows for each in result.skipped}


def test_a_plain_log_gives_its_factor_and_spread_and_invents_nothing(legs, write):
    result = learn(write(legs()))
    assert result.factor == pytest.approx(1.6, rel=0.02)
    assert result.spread == pytest.approx([math.exp(z * 0.15) for z in (-1.645, 1.645)], rel=0.02)
    assert (result.by_time, result.legs, len(result.by_length), result.warnings) == ({}, (), 1, ())
    assert result.chance.correlation < 0.02
    assert 0.87 <= result.check.held.rate <= 0.93


def test_heavy_tails_a_rush_hour_and_dirty_rows_spoil_neither_the_factors_nor_the_range(legs, write):
    rows, dice, spoilt = legs(8000, heavy=True, rush=1.5, own=0.2), random.Random(1), {}
    for index in dice.sample(range(1, len(rows) - 1, 2), 400):
        kind = dice.choice(["missing", "reversed", "duplicate", "parked"])
        rows[index][4] = {"missing": "", "reversed": -9, "parked": 800}.get(kind)
        if kind == "duplicate":
            rows[index] = rows[index - 1]
        spoilt.setdefault(kind, set()).add(index + 2)
    result = learn(write(rows))
    for kind, numbers in spoilt.items():
        (found,) = (set(rows) for cause, rows in causes(result).items() if kind in cause)
        assert numbers <= found and len(found - numbers) < 10
    assert result.factor == pytest.approx(1.6, rel=0.04)
    assert result.by_time == pytest.approx({"00:00": 1, "07:00": 1.5, "09:00": 1}, rel=0.05)
    assert 0.87 <= result.check.held.rate <= 0.93
    assert result.check.width < 0.8 * result.check.plain_width


def test_a_rush_that_goes_by_the_hour_of_departure_is_recovered_too(legs, write):
    rows = [[*r[:3], 3 * r[3], 3 * r[4] * (1.5 if r[2][11:13] in ("07", "08") else 1)] for r in legs(3000)]
    assert learn(write(rows)).by_time == pytest.approx({"00:00": 1, "07:00": 1.5, "09:00": 1}, rel=0.03)


def test_a_factor_that_falls_with_the_length_of_a_leg_is_followed(legs, write):
    steps = learn(write(legs(slope=-0.3))).by_length
    assert len(steps) > 1
    for step in steps:
        assert step.factor[1] == pytest.approx(1.6 * (step.time / 15) ** -0.3, rel=0.03)


def test_delays_that_go_together_are_measured(legs, write):
    """Equal variances by day and by leg give a correlation of 0.5, and so a rank correlation of 0.48."""
    assert learn(write(legs(days=300, mood=0.15))).chance.correlation == pytest.approx(0.48, abs=0.06)


def test_drift_is_named_and_the_latest_level_is_kept(legs, write):
    result = learn(write(legs(trend=0.4)))
    assert result.drifted and "drift" in result.warnings[0]
    assert result.factor == pytest.approx(1.6 * math.exp(0.4), rel=0.06)


def test_a_short_log_is_called_so(legs, write):
    assert "too short" in learn(write(legs(40))).warnings[0]
    with pytest.raises(milkrun.InputError, match="too short: 3 usable legs"):
        learn(write(legs(3)))


def test_the_later_legs_keep_their_order_and_their_ranges_owe_nothing_to_them(legs, write, tmp_path):
    earlier, later = write(legs(1500, own=0.2)), legs(200, seed=1)[::-1]
    later[5][4] = ""

    def ranges(factor):
        test = write([[*row[:4], row[4] and row[4] * factor] for row in later], name="later.csv")
        done = CliRunner().invoke(
            command, [str(earlier), "--test", str(test), "--legs", str(tmp_path / "o.csv")]
        )
        assert done.exit_code == 0, done.output
        with (tmp_path / "o.csv").open() as file:
            return [
                [row[key] for key in ("from", "to", "departed", "low", "high")]
                for row in csv.DictReader(file)
            ]

    assert [row[:3] for row in ranges(1)] == [row[:3] for row in later]
    assert ranges(1) == ranges(3)


@pytest.mark.parametrize(
    ("headers", "separator", "cells"),
    [
        (
            "Von,Nach,Abfahrt,Soll (min),Ist (s)",
            ";",
            lambda d, t, p, a: [
                f"{d[8:]}.{d[5:7]}.26 {t}",
                str(p).replace(".", ","),
                str(a * 60).replace(".", ","),
            ],
        ),
        (
            "Origin,Destination,Date,Start time,ETA,ETD,Actual time",
            ",",
            lambda d, t, p, a: [
                f"{d[5:7]}/{d[8:]}/{d[:4]}",
                t,
                f"0:{p // 1:.0f}:{p % 1 * 60:.0f}",
                "0:00",
                f"{a} min",
            ],
        ),
        ("from,to,departed,planned_h,actual_h", "\t", lambda d, t, p, a: [f"{d}T{t}+01:00", p / 60, a / 60]),
    ],
)
def test_a_log_reads_alike_however_it_was_saved(legs, write, headers, separator, cells):
    rows = legs(600, rush=1.5)
    plain = learn(write(rows))
    other = learn(
        write([[*r[:2], *cells(*r[2].split(), *r[3:])] for r in rows], headers, separator=separator)
    )
    assert (other.used, other.days, other.by_time) == (600, plain.days, plain.by_time)
    assert (other.factor, *other.spread) == pytest.approx((plain.factor, *plain.spread), rel=1e-3)


def test_planned_and_actual_may_be_moments_and_units_may_stand_under_the_headers(legs, write):
    rows = legs(300)
    ends = [[*r[:3], *(datetime.fromisoformat(r[2]) + timedelta(minutes=t) for t in r[3:])] for r in rows]
    seconds = [["", "", "", "(min)", "(s)"], *([*row[:4], row[4] * 60] for row in rows)]
    plain, *others = (learn(write(each)) for each in (rows, ends, seconds))
    assert [(each.used, each.skipped) for each in others] == [(300, ())] * 2
    assert [each.factor for each in others] == pytest.approx([plain.factor] * 2, rel=1e-3)


def test_unknown_headers_are_asked_about_and_can_be_named(legs, write):
    log = write(legs(300), "from,to,departed,planned,Mins on road")
    with pytest.raises(milkrun.InputError, match="--column actual=HEADER"):
        learn(log)
    assert learn(log, columns={"actual": "Mins on road"}).used == 300


def stop_rows():
    """Twenty days on which each leg of `SPOKES` takes twice its map time, and P2 takes 12 minutes, not 5."""
    for day in range(1, 21):
        for stop, arrived, left in (
            ("P0", "", "06:00"),
            ("P1", "06:20", "06:25"),
            ("P2", "07:05", "07:17"),
            ("P3", "07:37", "07:42"),
            ("P0", "08:22", ""),
        ):
            yield ["van", stop, *(time and f"2026-03-{day:02} {time}" for time in (arrived, left))]


def test_rows_of_stops_give_legs_and_services_and_no_leg_bridges_a_faulty_row(write):
    rows, instance = list(stop_rows()), milkrun.parse_instance(SPOKES)
    rows[2][2:] = "", ""
    result = learn(write([*rows, rows[6]], "vehicle,stop,arrival,departure"), instance=instance)
    assert causes(result) == {
        "a time is missing or unreadable": (4,),
        "a duplicate of an earlier row": (102,),
    }
    assert (result.used, result.factor) == (78, pytest.approx(2, rel=0.01))
    merged = result.into(instance)
    assert [each.service[1] for each in merged.customers] == pytest.approx([5, 12, 5], rel=0.02)
    assert result.into(merged) == merged


def test_progress_reports_give_the_legs_between_them():
    events = [
        {"at": 720 * cycle + at, "kind": "progress", "vehicle": "van", "customer": who}
        for cycle in range(4)
        for who, at in (("P1", 20), ("P2", 55), ("P3", 75))
    ]
    instance = milkrun.parse_instance({**SPOKES, "routes": {"van": ["P1", "P2", "P3"]}, "events": events})
    result = learn(milkrun.run(instance, solver="greedy"))
    assert (result.used, result.factor) == (8, pytest.approx(1.5, rel=0.01))
    assert causes(result) == {"no report from the stop before": (1, 4, 7, 10)}


def test_a_merged_instance_has_the_rush_hour_at_its_own_times_and_opens_again(legs, write, tmp_path):
    rows = [[f"Q{a}", f"Q{b}", *rest] for a, b, *rest in legs(rush=1.5)]
    (tmp_path / "day.yaml").write_text(yaml.safe_dump({**SPOKES, "time_unit": "s", "period": 43200}))
    words = [write(rows), "--unit", "min", "--into", tmp_path / "day.yaml", "--out", tmp_path / "new.yaml"]
    done = CliRunner().invoke(command, list(map(str, words)))
    assert done.exit_code == 0, done.output
    merged = milkrun.load(tmp_path / "new.yaml")
    steps = {step.begins: step.factor[1] for step in merged.travel.by_time}
    assert steps == pytest.approx({3600: 1.5, 10800: 1}, rel=0.04)
    assert merged.chance.draw == "learnt"


def test_a_carriers_noisy_lanes_get_narrow_ranges_that_hold(carrier, write):
    check = learn(write(carrier())).check
    assert 0.87 <= check.held.rate <= 0.93
    assert check.width < 0.6 * check.plain_width


def test_a_leg_that_is_always_far_slower_than_its_map_time_is_no_parked_van(legs, write):
    ferry = [["port", "isle", f"2026-03-0{day} 08:00", 20, 600] for day in (3, 4)]
    parked = [["port", "town", f"2026-03-0{day} 12:00", 20, took] for day, took in ((3, 600), (4, 30))]
    [skipped] = learn(write([*ferry, *parked, *legs(300)])).skipped
    assert (skipped.cause, skipped.rows) == ("parked overnight, or for hours", (4,))


def test_names_that_differ_only_in_case_get_a_note(legs, write):
    result = learn(write([["p1", "P2", "2026-03-03 08:00", 20, 30], *legs(300)]))
    assert "'p1' and 'P1' are taken to be two places." in result.notes


def test_a_missions_legs_come_from_its_record_without_retracted_reports():
    def left(at, who, **keys):
        return {"at": at, "kind": "progress", "vehicle": "U1", "customer": who, **keys}

    events = [left(110, "A"), left(115, "B", id="slip"), {"at": 116, "kind": "retract", "event": "slip"}]
    events += [left(230, "B"), left(400, "C", arrived=345)]
    customers = {name: {"x": x, "service": 10} for name, x in (("A", 100), ("B", 200), ("C", 300))}
    mission = run(line(customers, routes={"U1": list(customers)}, events=events))
    view = Live(mission).outlook().view
    legs = [leg[:4] for leg in _reported_legs(view.plan.routes[0], view, 1)]
    assert legs[1:] == [("A", "B", 110, 110), ("B", "C", 230, 115)]
