"""Finds the legs in a sheet, whether it has a row for each leg or for each stop."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from milkrun_core.learning import log
from milkrun_core.learning.log import Entries, Flags, Floats, Log, Numbering, repeats
from milkrun_core.learning.places import Places
from milkrun_core.learning.sheet import Sheet
from milkrun_core.model.clock import DAY


def read_sheet(sheet: Sheet, places: Places) -> Log:
    """Return the log in a sheet."""
    if not len(sheet.rows):
        raise sheet.refusal("there are no rows under the headers", "Export the log again")
    has_ends = sheet.has("from", "to") or sheet.has("from_lat", "from_lon", "to_lat", "to_lon")
    if has_ends and _middle(_elapsed(sheet, "departed", "arrived")) < 0:
        read = "They are read so. If they are those at its start, name that column with --column stop=HEADER."
        sheet.questions.append(f"Are the arrival and the departure both at the end of each leg? {read}")
        return _stop_rows(sheet, places, "to")
    if not has_ends and (sheet.has("stop") or sheet.has("stop_lat", "stop_lon")):
        return _stop_rows(sheet, places, "stop")
    return Log(sheet.file, len(sheet.rows), _leg_rows(sheet, places))


def _middle(values: Floats) -> float:
    finite = values[np.isfinite(values)]
    return float(np.median(finite)) if len(finite) else np.nan


def _ratio(one: Floats, other: Floats) -> Floats:
    """Return the logarithm of one over the other, wherever both are above zero."""
    both = (one > 0) & (other > 0)
    return np.log(one[both] / other[both])


def _scatter(values: Floats) -> float:
    return float(np.mean(abs(values - _middle(values)))) if len(values) else np.inf


def _agree(one: Floats, other: Floats) -> bool:
    """Whether two lengths differ by no more than rounding to minutes would explain."""
    return _middle(abs(one - other) - 0.03 * abs(other)) <= 60


def _between(first: Floats, second: Floats) -> Floats:
    """Return the time between moments. Midnight may lie between two that share their date, or have none."""
    elapsed = second - first
    return np.where((elapsed < -0.75 * DAY) & (first // DAY == second // DAY), elapsed + DAY, elapsed)


def _elapsed(sheet: Sheet, first: str, second: str) -> Floats:
    if not sheet.has(first, second):
        return np.full(len(sheet.rows), np.nan)
    return _between(sheet.moments(first), sheet.moments(second))


def _entries(sheet: Sheet, ends: tuple[Numbering, Numbering], began: Floats, actual: Floats) -> Entries:
    vehicle = sheet.numbered("vehicle" if sheet.has("vehicle") else "route")
    blank, sound = np.full(len(began), np.nan), np.zeros(len(began), np.intp)
    return Entries(sheet.rows, *ends, began, blank, actual, sound, vehicle).without(log.RAGGED, sheet.ragged)


def _leg_rows(sheet: Sheet, places: Places) -> Entries:
    sheet.take("departed", "start", "moment")
    sheet.take("arrived", "end", "completed")
    sheet.take("planned_departure", "planned_start")
    sheet.take("planned_arrival", "planned_end")
    if not (sheet.has("actual") or sheet.has("departed", "arrived")):
        raise sheet.refusal(
            f"no column says how long a leg took; its headers are {sheet.headers()}",
            "Give a row for each leg (from, to, departed, planned, actual) or for each stop (vehicle, stop, "
            "arrived, departed). For other headers, add options such as --column actual=HEADER",
        )
    ends = places.of(sheet, "from"), places.of(sheet, "to")
    elapsed = _elapsed(sheet, "departed", "arrived")
    if _middle(elapsed) < 0:
        cause = f"{sheet.title('departed')!r} is later than {sheet.title('arrived')!r}, as at a stop"
        raise sheet.refusal(f"{cause}, but no column names the stop", "Name it with --column stop=HEADER")
    actual = _actual(sheet, elapsed, places.map_times(*ends))
    departed = sheet.moments("departed" if sheet.has("departed") or sheet.has("arrived") else "date")
    if not sheet.has("departed") and sheet.has("arrived"):
        departed = sheet.moments("arrived") - actual
    if sheet.has("planned"):
        planned = sheet.durations("planned", like=actual)
    elif sheet.has("planned_arrival") and not sheet.has("planned_departure"):
        read = "A leg's planned time is read from its real departure to that."
        sheet.questions.append(f"Was {sheet.title('planned_arrival')!r} worked out as each leg began? {read}")
        planned = _between(departed, sheet.moments("planned_arrival"))
    else:
        planned = _elapsed(sheet, "planned_departure", "planned_arrival")
    legs = replace(_entries(sheet, ends, departed, actual), planned=planned)
    legs = legs.without(log.MISSING, np.isfinite(departed).any() & ~np.isfinite(departed))
    twice = repeats(actual, np.nan_to_num(planned), legs.pair, legs.vehicle, sheet.numbered("id"), departed)
    timed = sheet.has("departed") or sheet.has("arrived") or bool((departed % DAY > 0).any())
    return legs.without(log.REVERSED, elapsed < 0).without(log.DUPLICATE, twice & timed)


def _actual(sheet: Sheet, elapsed: Floats, mapped: Floats) -> Floats:
    """Return how long each leg took, from its column or from the moments, and ask if the two differ."""
    timed = (elapsed > 0).any()
    if not sheet.has("actual"):
        return elapsed
    actual = sheet.durations("actual", like=elapsed if timed else mapped)
    if not timed or sheet.is_named("actual") or _agree(actual, elapsed):
        return actual
    between = f"the time from {sheet.title('departed')!r} to {sheet.title('arrived')!r}"
    vague = "actual" in sheet.unsure
    taken = "The latter is read, unless --column names it as `actual`." if vague else "The former is read."
    sheet.questions.append(
        f"Is {sheet.title('actual')!r} the time of a leg? It differs from {between}. {taken}"
    )
    return elapsed if vague else actual


def _name_the_times(sheet: Sheet) -> None:
    """Decide whether a stop's start and end are those of the stay there, or of the drive to it."""
    if sheet.has("start", "end") and not (sheet.has("arrived") or sheet.has("departed")):
        elapsed = _elapsed(sheet, "start", "end")
        for length, first, second in (("stay", "arrived", "departed"), ("actual", "departed", "arrived")):
            if (
                sheet.has(length)
                and length not in sheet.unsure
                and _agree(sheet.durations(length, elapsed), elapsed)
            ):
                sheet.take(first, "start")
                sheet.take(second, "end")
                return
        start, end = sheet.title("start"), sheet.title("end")
        raise sheet.refusal(
            f"{start!r} and {end!r} could be the start and end of the stay at a stop, or of the drive to it",
            f"For the stay, add --column arrived={start!r} --column departed={end!r}. For the drive, swap "
            "them",
        )
    sheet.take("departed", "completed", "end")
    sheet.take("planned_arrival", "planned_start")
    sheet.take("planned_departure", "planned_end")
    if not (sheet.has("arrived") or sheet.has("departed")):
        sheet.take("arrived", "start", "moment")
        if not sheet.has("arrived"):
            cause = f"no column says when a vehicle was at a stop; its headers are {sheet.headers()}"
            raise sheet.refusal(cause, "Name them with --column arrived=HEADER --column departed=HEADER")
        title = sheet.title("arrived")
        other = f"If it is when the vehicle left, add --column departed={title!r}."
        sheet.questions.append(f"Is {title!r} when the vehicle arrived? It is read so. {other}")


def _in_order(visits: Entries, moment: Floats) -> tuple[Numbering, Numbering]:
    """Return each pair of consecutive visits of a vehicle."""
    order = np.flatnonzero(visits.cause != log.CAUSES.index(log.DUPLICATE))
    order = order[np.argsort(visits.vehicle[order], kind="stable")]
    if (moment > 2 * DAY).any():
        # A row without times stays behind the row above it, so that no leg is drawn across the gap.
        timed = np.maximum.accumulate(np.where(np.isnan(moment[order]), 0, np.arange(len(order))))
        order = order[np.lexsort((moment[order][timed], visits.vehicle[order]))]
    same = visits.vehicle[order[:-1]] == visits.vehicle[order[1:]]
    return order[:-1][same], order[1:][same]


def _stop_rows(sheet: Sheet, places: Places, end: str) -> Log:
    """Return the legs between each vehicle's consecutive stops, the services, and the rows' own faults."""
    _name_the_times(sheet)
    stop = places.of(sheet, end)
    arrived, departed = sheet.moments("arrived"), sheet.moments("departed")
    moment, stayed = np.fmin(arrived, departed), _between(arrived, departed)
    drives = _middle(stayed) < 0
    visits = _entries(sheet, (stop, stop), arrived, stayed)
    unowned = (visits.vehicle < 0) & (visits.vehicle >= 0).any()
    visits = visits.without(log.MISSING, np.isnan(moment) | unowned)
    visits = visits.without(log.REVERSED, stayed > 0 if drives else stayed < 0)
    visits = visits.without(log.DUPLICATE, repeats(stop, visits.vehicle, moment))
    a, b = _in_order(visits, moment)
    sound = visits.cause[a] + visits.cause[b] == 0
    # With a row for each arrival and each departure, up to half the steps stay at one place.
    repeated = 4 * int(np.count_nonzero((stop[a] == stop[b]) & (stop[a] >= 0))) > len(a)
    if drives:  # Each row has the drive to its stop, so a stay ends as the next row begins.
        asked = f"Is {sheet.title(end if sheet.has(end) else f'{end}_lat')!r} where each drive ends?"
        sheet.questions.append(
            f"{asked} It is read so, as {sheet.title('departed')!r} comes before the arrival."
        )
        began, departed = departed, np.full(len(stop), np.nan)
        departed[a] = began[b]
    elif sheet.has("actual") and "actual" not in sheet.unsure and not sheet.has("departed"):
        departed[a] = arrived[b] - sheet.durations("actual", like=places.map_times(stop[a], stop[b]))[b]
        sheet.questions.append(f"Is {sheet.title('actual')!r} the drive to each row's stop? It is read so.")
    elif not sheet.has("arrived", "departed"):
        arrived, departed = _other_time(sheet, places, stop, arrived, departed, repeated)
    route = sheet.numbered("route")
    driven = sound & ((stop[a] != stop[b]) | (stop[a] < 0)) & (route[a] == route[b])
    legs = _legs_between(sheet, visits, a[driven], b[driven], arrived, departed)
    legs = legs.without(log.PARKED, _night_between(sheet, places, legs))
    if drives:
        legs = legs.without(log.UNREPORTED, _night_at_customer(places, stop, arrived, departed)[a[driven]])
    early = _came_early(places, stop, arrived)
    if not (sheet.has("arrived", "departed") or sheet.has("stay") or "actual" in sheet.read):
        if not repeated:
            legs = legs.without(log.WAITED, early[a[driven] if sheet.has("arrived") else b[driven]])
        return Log(sheet.file, len(stop), legs[np.argsort(legs.row)], None, visits)
    stayed = _between(arrived, departed)
    served = (visits.cause == 0) & (stayed > 0) & (stop >= 0) & ~early
    if places.instance is not None:
        customers = np.isfinite(places.seconds(stop, lambda _, customer: 0))
        served &= customers | (~places.known(stop) & _surely_open(stop, arrived, departed))
    services = replace(visits, began=arrived, actual=stayed)
    services = services.without(log.PARKED, _overnight(arrived, departed))[served]
    return Log(sheet.file, len(stop), legs[np.argsort(legs.row)], services, visits)


def _other_time(
    sheet: Sheet, places: Places, stop: Numbering, arrived: Floats, departed: Floats, repeated: bool
) -> tuple[Floats, Floats]:
    """Return both times of stops that have one, going by a column of stays or by the instance's services."""
    title = sheet.title("arrived" if sheet.has("arrived") else "departed")
    service = places.seconds(stop, lambda _, customer: customer.service[1])
    if sheet.has("stay"):
        stayed = sheet.durations("stay", like=service)
    elif repeated:
        stayed = np.zeros(len(stop))
        read = "A leg is read from the last row of one stop to the first row of the next."
        sheet.questions.append(f"Does {title!r} give both arrivals and departures? {read}")
    elif places.instance is None:
        remedy = "Add a column with its other time, or add --into INSTANCE for the service times"
        raise sheet.refusal(f"a stop needs two times, and has only {title!r}", remedy)
    else:
        stayed = np.where(np.isfinite(service), service, np.where(places.known(stop), 0, np.nan))
        sheet.notes.append("A stop has one time, so each leg is timed less the instance's typical service.")
    return (arrived, arrived + stayed) if sheet.has("arrived") else (departed - stayed, departed)


def _night_at_customer(places: Places, stop: Numbering, arrived: Floats, departed: Floats) -> Flags:
    """Tell which stays at a customer last overnight. The log has most likely left out the drive home."""
    customers = np.isfinite(places.seconds(stop, lambda _, customer: 0))
    return customers & _overnight(arrived, departed)


def _overnight(first: Floats, second: Floats) -> Flags:
    return (_between(first, second) > log.PARKED_SECONDS) & (first // DAY < second // DAY)


def _came_early(places: Places, stop: Numbering, arrived: Floats) -> Flags:
    """Tell which stays began before the window opened. They were partly a wait."""
    start = places.instance.clock.start if places.instance else None
    if start is None:
        return np.zeros(len(stop), np.bool_)
    opens = places.seconds(stop, lambda instance, customer: instance.windows_of(customer)[0][0])
    return (arrived - start) % DAY < opens


def _surely_open(stop: Numbering, arrived: Floats, departed: Floats) -> Flags:
    """Tell which stays began after the time of day at which another at that stop was already over."""
    over = np.full(stop.max() + 2, np.inf)
    np.fmin.at(over, stop, departed % DAY)
    later: Flags = arrived % DAY >= over[stop]
    return later


def _legs_between(
    sheet: Sheet, visits: Entries, a: Numbering, b: Numbering, arrived: Floats, departed: Floats
) -> Entries:
    actual = _between(departed[a], arrived[b])
    if not (sheet.has("vehicle") or sheet.has("route")):
        if len(actual) and np.mean(actual < 0) > 0.02 and (arrived > 2 * DAY).any():
            cause = "its stays overlap, so they are of several vehicles, and no column says which"
            raise sheet.refusal(cause, "Name that column with --column vehicle=HEADER")
        sheet.notes.append("No column names a vehicle, so it is read as the log of one.")
    planned = _planned_drives(sheet, a, b, actual)
    return replace(visits[b], origin=visits.origin[a], began=departed[a], planned=planned, actual=actual)


def _night_between(sheet: Sheet, places: Places, legs: Entries) -> Flags:
    """Tell which legs last overnight, and are too long for a drive."""
    drive = legs.planned
    if not sheet.has("planned"):
        # A timetable holds the same night, so it cannot vouch for the leg. The map or the other legs can.
        mapped = places.map_times(legs.origin, legs.destination)
        drive = np.where(mapped > 0, mapped, np.minimum(drive, _middle(drive)))
    overnight = _overnight(legs.began, legs.began + legs.actual)
    return overnight & ~(legs.actual < log.PARKED_FACTOR * drive)


def _planned_drives(sheet: Sheet, a: Numbering, b: Numbering, actual: Floats) -> Floats:
    """Return the planned time of each leg. Beside a stop, a length may be of either drive or of the stay."""
    if sheet.has("planned"):
        column = sheet.durations("planned", like=actual)
        planned = min(column[b], column[a], key=lambda each: _scatter(_ratio(actual, each)))
        explains = _scatter(_ratio(actual, planned)) < 0.8 * _scatter(_ratio(actual, np.sign(planned)))
        if explains or "planned" not in sheet.unsure:
            return planned
        del sheet.read["planned"]
    if sheet.has("planned_departure", "planned_arrival"):
        return _between(sheet.moments("planned_departure")[a], sheet.moments("planned_arrival")[b])
    return np.full(len(actual), np.nan)
