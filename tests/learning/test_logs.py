"""Logs as other systems keep them are learnt rightly, or refused for the true cause."""

import shutil
from pathlib import Path

import pytest
from click.testing import CliRunner

from milkrun_core import InputError, learn, load, parse_instance
from milkrun_core.cli.main import cli

CASES = Path(__file__).parents[1] / "cases/reported"
DAY = load(CASES / "day.yaml")
LEGS = {
    ("Depot", "Bakery"): 30,
    ("Bakery", "Clinic"): 15,
    ("Clinic", "Florist"): 45,
    ("Florist", "Depot"): 36,
}


def case(number):
    return next(CASES.glob(f"{number:02}-*"))


def typical(result):
    """The minutes that the learnt instance gives the four legs of the round."""
    learnt = result.into(DAY)
    names = learnt.place_names()
    own = {(leg.origin, leg.to): leg.time[1] for leg in learnt.travel.legs}
    return [
        own.get((a, b), DAY.travel.typical[names.index(a), names.index(b)] * result.factor) for a, b in LEGS
    ]


def round_of(write, headers, row, days=6):
    """A log in which `row` gives the cells for a leg's ends, its departure and its arrival."""
    rows = []
    for day in range(2, 2 + days):
        now = 480 + 7 * day
        for (a, b), minutes in LEGS.items():
            ends = now, now + minutes + day % 3 - 1
            rows.append(row(a, b, *(f"{time // 60:02}:{time % 60:02}" for time in ends), day, ends[1] - now))
            now = ends[1] + 6
    return write(rows, headers)


@pytest.mark.parametrize("number", [1, 2, 3, 4, 5, 6, 8, 9, 10, 12, 13, 14])
def test_the_round_is_learnt(number):
    result = learn(case(number), instance=DAY)
    assert typical(result) == pytest.approx(list(LEGS.values()), abs=1)
    assert (result.skipped, len(result.questions)) == ((), 2 if number == 3 else 0)


def test_rows_that_differ_in_their_order_or_plan_are_no_duplicates():
    assert learn(case(7)).used == 20


def test_a_start_and_an_end_at_a_stop_are_asked_about_and_can_be_named():
    with pytest.raises(InputError, match=r"'Start time' and 'End time' could be .* the stay"):
        learn(case(11), instance=DAY)
    result = learn(case(11), instance=DAY, columns={"arrived": "Start time", "departed": "End time"})
    assert typical(result)[1:3] == pytest.approx([15, 45], abs=1)


@pytest.mark.parametrize(
    ("headers", "row"),
    [
        ("Van,From,To,Date,Left,Arrived", lambda a, b, c, d, day, _: [1, a, b, f"03/{day + 9}/2026", c, d]),
        ("From,To,Departure date,Minutes", lambda a, b, c, _, day, n: [a, b, f"Mar {day}, 2026 {c}", n]),
        ("From,To,Departed,Duration", lambda a, b, c, _, day, n: [a, b, f"2026-03-0{day} {c}", 60 * n]),
        ("From,To,Departed,Drive time", lambda a, b, c, _, day, n: [a, b, f"2026-03-0{day} {c}", f"{n}:00"]),
        (
            "From,To,Start Time,End Time",
            lambda a, b, *ends: [a, b, *(f"Mar {ends[2]} 2026 {t}AM CET" for t in ends[:2])],
        ),
        (
            "Device,Day,Start,Driving duration,Stop time,Location",
            lambda _, b, c, d, day, n: ["van", f"2026-03-0{day}", c, f"0:{n}:00", d, b],
        ),
    ],
)
def test_other_layouts_give_the_same_round(write, headers, row):
    assert typical(learn(round_of(write, headers, row), instance=DAY)) == pytest.approx(
        list(LEGS.values()), abs=1
    )


@pytest.mark.parametrize(
    ("headers", "row", "words"),
    [
        (
            "From,To,Minutes",
            lambda a, b, c, d, day, n: [f"x{a}", f"x{b}", n],
            "lacks 4 of its places, such as 'xDepot'",
        ),
        ("Left,Arrived", lambda a, b, c, d, day, n: [c, d], "No leg has both its ends"),
        ("From,To,Left,Arrived", lambda a, b, c, d, day, n: [a, b, "800", "830"], "could be 08:00 or 13:20"),
        (
            "From,To,Left,Departed,Minutes",
            lambda a, b, c, d, day, n: [a, b, c, d, n],
            "could each be `departed`",
        ),
    ],
)
def test_nothing_is_learnt_in_silence(write, headers, row, words):
    with pytest.raises(InputError, match=words):
        learn(round_of(write, headers, row), instance=DAY)


def test_the_stops_of_two_vehicles_are_not_read_as_one_round(write):
    rows = [line.split(",")[2:] for line in case(1).read_text().splitlines()[1:]]
    with pytest.raises(InputError, match="several vehicles"):
        learn(write(rows, "Stop,Arrived,Departed"), instance=DAY)


def test_without_an_instance_a_log_of_bare_positions_is_refused():
    with pytest.raises(InputError, match="nothing can be learnt"):
        learn(case(6))


def test_strict_refuses_an_unread_column_until_it_is_ignored():
    words = [
        "learn",
        str(case(3)),
        "--into",
        str(CASES / "day.yaml"),
        "--strict",
        "--ignore",
        "Actual duration",
    ]
    done = CliRunner().invoke(cli, words)
    assert done.exit_code == 2 and "'Planned duration' is not read" in done.stderr
    assert CliRunner().invoke(cli, [*words, "--ignore", "Planned duration"]).exit_code == 0


def test_a_declared_break_is_not_learnt_as_traffic(write):
    def row(a, b, left, _, day, minutes):
        return ["van", a, b, f"2026-03-{day:02} {left}", minutes + 30 * (a == "Clinic" and day % 2)]

    log = round_of(write, "vehicle,from,to,departed,minutes", row, days=12)
    van = {"id": "van", "breaks": [{"window": ["10:00", "11:00"], "duration": 30}]}
    result = learn(log, instance=parse_instance(DAY.model_dump(mode="json") | {"vehicles": [van]}))
    assert [(each.cause, each.count) for each in result.skipped] == [
        ("it holds a break that the instance declares", 6)
    ]
    assert result.spread[1] < 1.1
    assert learn(log, instance=DAY).skipped == ()


def test_what_is_learnt_stays_apart_from_the_days_orders(tmp_path):
    """The clinic has no order on the day of learning, and still gets its own leg on the next."""
    rows = {"Bakery": "52.16,5.13", "Clinic": "52.13,5.17", "Florist": "52.02,5.11"}

    def order(*names):
        (tmp_path / "orders.csv").write_text("id,lat,lon\n" + "".join(f"{n},{rows[n]}\n" for n in names))

    order("Bakery", "Florist")
    keys = "time_unit: min\nperiod: 600\ndepot: {id: Depot, lat: 52.1, lon: 5.07}\nvehicles: [{id: van}]\n"
    (tmp_path / "day.yaml").write_text(keys + "customers: orders.csv\ntravel: {speed: 30}\n")
    (tmp_path / "next").mkdir()
    log, out = shutil.copy(case(1), tmp_path), tmp_path / "next/learnt.yaml"
    done = CliRunner().invoke(cli, ["learn", log, "--into", str(tmp_path / "day.yaml"), "--out", str(out)])
    assert done.exit_code == 0, done.output
    order("Clinic", "Bakery")
    tomorrow = load(out)
    assert [(each.id, each.service[1]) for each in tomorrow.customers] == [
        ("Clinic", pytest.approx(6, abs=0.1)),
        ("Bakery", pytest.approx(6, abs=0.1)),
    ]
    own = {(leg.origin, leg.to): leg.time[1] for leg in tomorrow.travel.legs}
    assert own["Bakery", "Clinic"] == pytest.approx(15, abs=1)


@pytest.mark.parametrize(("start", "is_asked"), [(11 * 60 + 40, True), (4 * 60 + 40, False)])
def test_a_clerk_writes_the_day_once_and_no_pm(tmp_path, start, is_asked):
    lines = ["Date,Van,Stop,Arrived,Departed"]
    for day in range(13, 19):
        now, lead = start, f"2026-03-{day},V1"
        for stop, minutes in [("Depot", 0), *((b, minutes) for (_, b), minutes in LEGS.items())]:
            times = now + minutes, now + minutes + 6
            lines.append(",".join([lead, stop, *(f"{(t // 60 - 1) % 12 + 1}:{t % 60:02}" for t in times)]))
            now, lead = times[1], ","
    (tmp_path / "log.csv").write_text("\n".join(lines))
    result = learn(tmp_path / "log.csv", instance=DAY)
    assert typical(result) == pytest.approx(list(LEGS.values()), rel=0.05)
    assert "Does a blank under 'Date' repeat" in " ".join(result.questions)
    assert ("in the afternoon?" in " ".join(result.questions)) == is_asked


@pytest.mark.parametrize(("origin", "asked"), [("Origine", 0), ("Lähtöpaikka", 1)])
def test_an_origin_is_known_by_its_header_or_by_its_places(write, origin, asked):
    headers = f"{origin},Destination,Departed,Minutes"
    log = round_of(write, headers, lambda a, b, left, _, day, n: [a, b, f"2026-03-0{day} {left}", n])
    result = learn(log, instance=DAY)
    assert typical(result) == pytest.approx(list(LEGS.values()), abs=1)
    assert sum("each leg's `from`" in question for question in result.questions) == asked


def test_a_row_for_each_exit_and_each_entry_gives_the_drives(write):
    rows = []
    for day in range(2, 8):
        now = 300
        for (a, b), minutes in list(LEGS.items())[:3]:
            for place, time in ((a, now), (b, now + minutes + day % 3 - 1)):
                rows.append(["van", place, f"2026-03-0{day} {time // 60:02}:{time % 60:02}"])
            now += minutes + 9
    result = learn(write(rows, "Asset,Zone,Time"), instance=DAY)
    assert typical(result)[:3] == pytest.approx([30, 15, 45], abs=1)
    assert any("both arrivals and departures" in question for question in result.questions)


def test_a_day_does_not_start_at_the_last_customer_of_the_day_before(write):
    def row(_, b, left, arrived, day, minutes):
        return ["van", f"2026-03-0{day}", left, f"0:{minutes}:00", arrived, b]

    path = round_of(write, "Device,Day,Start,Driving duration,Stop time,Location", row)
    assert learn(path, instance=DAY).used == 23
    path.write_text("\n".join(line for line in path.read_text().splitlines() if "Depot" not in line))
    assert learn(path, instance=DAY).used == 12


def test_an_unread_column_shows_its_rare_value(write):
    def row(a, b, left, _, day, minutes):
        return [a, b, f"2026-03-0{day} {left}", minutes, "Failed" if day == 5 else "Done"]

    result = learn(round_of(write, "From,To,Departed,Minutes,Outcome", row), instance=DAY)
    assert "It holds Done (20), Failed (4)." in result.questions[0]


def test_a_timetable_does_not_make_a_leg_of_the_night(write):
    visits = [("Bakery", "08:00", "08:06"), ("Clinic", "08:21", "08:27"), ("Florist", "09:12", "09:18")]
    rows = [
        ["V1", stop, *(f"2025-03-{day} {time}" for time in times * 2)]
        for day in range(13, 19)
        for stop, *times in visits
    ]
    path = write(rows, "Vehicle,Stop,Planned arrival,Planned departure,Actual arrival,Actual departure")
    assert (learn(path, instance=DAY).used, learn(path).used) == (12, 12)


def test_a_night_after_the_last_customer_is_no_service(write):
    drives = [("Bakery", "07:30", "08:00"), ("Clinic", "08:06", "08:21"), ("Florist", "08:27", "09:12")]
    rows = [
        ["V1", stop, *(f"2025-03-{day} {time}" for time in times)]
        for day in range(13, 19)
        for stop, *times in drives
    ]
    learnt = learn(write(rows, "Vehicle,Stop,Departed,Arrived"), instance=DAY).into(DAY)
    services = {each.id: each.service for each in learnt.customers}
    assert services["Clinic"][1] == 6
    assert services["Florist"] == next(each.service for each in DAY.customers if each.id == "Florist")
