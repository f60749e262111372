"""A log as arrays with an entry for each leg or service, and the causes for which entries are set aside."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from milkrun_core.model.clock import DAY

Floats = NDArray[np.float64]
Numbering = NDArray[np.intp]
Flags = NDArray[np.bool_]

RAGGED = "more cells than the header has"
MISSING = "a time is missing or unreadable"
REVERSED = "times are reversed, or zero"
DUPLICATE = "a duplicate of an earlier row"
UNPLANNED = "no planned time"
PARKED = "parked overnight, or for hours"
TOO_QUICK = "too quick to be true"
UNREPORTED = "no report from the stop before"
WAITED = "the vehicle may have waited for a window"
BREAK = "it holds a break that the instance declares"
CAUSES = ("", RAGGED, MISSING, REVERSED, DUPLICATE, UNPLANNED, PARKED, TOO_QUICK, UNREPORTED, WAITED, BREAK)

PARKED_SECONDS = 5 * 3600
PARKED_FACTOR = 4
"""A vehicle counts as parked if it took both this much longer than usual, and this many times as long."""
QUICKEST_FACTOR = 0.1
PAIR = 2**31


@dataclass(frozen=True)
class Entries:
    """Legs or services, with times in seconds. A service has its customer at both ends.

    Ends and vehicles are numbers of names, or -1 where the log gives none. `cause` is an index of `CAUSES`.
    """

    row: Numbering
    origin: Numbering
    destination: Numbering
    began: Floats
    planned: Floats
    actual: Floats
    cause: Numbering
    vehicle: Numbering

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, which: Flags | Numbering | slice) -> Entries:
        return Entries(*(column[which] for column in vars(self).values()))

    @property
    def pair(self) -> Numbering:
        """One number for the two ends, or -1 if either is unknown."""
        return np.where((self.origin < 0) | (self.destination < 0), -1, self.origin * PAIR + self.destination)

    @property
    def usable(self) -> Entries:
        """The entries that are not set aside."""
        return self[self.cause == 0]

    @property
    def day(self) -> Numbering:
        """The number of each entry's day, counting only the days on which there are entries."""
        return np.unique(np.nan_to_num(self.began) // DAY, return_inverse=True)[1]

    def without(self, cause: str, faulty: Flags) -> Entries:
        """Sets entries aside. One that has a cause already keeps it."""
        return replace(self, cause=np.where(faulty & (self.cause == 0), CAUSES.index(cause), self.cause))


@dataclass(frozen=True)
class Log:
    """What a log holds. `rows` counts its rows of data, and `faults` gives the causes that whole rows have.

    `on_clock` says whether its moments are times of day, as opposed to times of a cycle with no start.
    """

    file: str
    rows: int
    legs: Entries
    services: Entries | None = None
    faults: Entries | None = None
    columns: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)
    on_clock: bool = True


def repeats(*columns: Floats | Numbering) -> Flags:
    """Which entries equal an earlier one in all these columns."""
    order = np.lexsort(columns)
    same = np.all([column[order][1:] == column[order][:-1] for column in columns], axis=0)
    flags = np.zeros(len(order), np.bool_)
    flags[order[1:]] = same
    return flags


def cleaned(entries: Entries) -> Entries:
    """Sets aside the entries whose lengths of time are missing or cannot be true."""
    entries = entries.without(MISSING, ~np.isfinite(entries.actual)).without(REVERSED, entries.actual <= 0)
    entries = entries.without(UNPLANNED, ~((entries.planned > 0) & np.isfinite(entries.planned)))
    sound, pair = entries.cause == 0, entries.pair
    if not sound.any():
        return entries
    ratio = np.divide(entries.actual, entries.planned, out=np.ones(len(entries)), where=sound)

    def faults(usual_ratio: Floats) -> tuple[Flags, Flags]:
        too_long = (ratio - usual_ratio) * np.where(sound, entries.planned, 0) > PARKED_SECONDS
        return too_long & (ratio > PARKED_FACTOR * usual_ratio), ratio < QUICKEST_FACTOR * usual_ratio

    # A leg on which the map is always far out is no fault, so a suspect is judged against its own leg.
    usual = np.full(len(entries), np.median(ratio[sound]))
    rows = np.flatnonzero(sound & (pair >= 0) & np.isin(pair, pair[np.logical_or(*faults(usual))]))
    rows = rows[np.lexsort((ratio[rows], pair[rows]))]
    _, first, counts = np.unique(pair[rows], return_index=True, return_counts=True)
    own = np.repeat(ratio[rows[first + (counts - 1) // 2]], counts)
    parked, quick = faults(usual)
    # The lower median is long only if two entries are, but it is short if one of two is.
    trusted = np.repeat(counts, counts) >= np.where(own > usual[rows], 2, 4)
    usual[rows] = np.where(trusted, own, usual[rows])
    still_parked, still_quick = faults(usual)
    return entries.without(PARKED, parked & still_parked).without(TOO_QUICK, quick & still_quick)
