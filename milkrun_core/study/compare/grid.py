"""A config, checked as a whole and laid out as runs."""

from __future__ import annotations

import hashlib
import json
import pickle
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass, field
from itertools import product
from pathlib import Path
from typing import Any

from milkrun_core.files.document import read_document, validate
from milkrun_core.files.syntax import Flaw
from milkrun_core.model.errors import Fault, InputError
from milkrun_core.planning.cycle import opening_day, take_routes
from milkrun_core.planning.route.setup import Setup
from milkrun_core.plugin.registry import Entry, registry
from milkrun_core.study.compare.config import CompareConfig, Entrant
from milkrun_core.study.compare.instances import Case, locate, read_cases, read_reference
from milkrun_core.study.compare.results import Row
from milkrun_core.study.compare.sharing import shared_solves
from milkrun_core.study.compare.sweep import Sweep, base_name
from milkrun_core.study.compare.workers.provenance import edition, owners, pickled_classes
from milkrun_core.study.compare.workers.task import RunLimits, Task


@dataclass(frozen=True)
class Run:
    """A run is one solve. Its `terms` list everything that could change its rows."""

    case: Case
    entrant: Entrant
    blanks: tuple[Row, ...]
    limits: RunLimits
    entries: tuple[Entry, ...]
    terms: dict[str, Any]

    @property
    def key(self) -> str:
        """Return a hash of `terms`."""
        return hashlib.sha256(json.dumps(self.terms, sort_keys=True, default=str).encode()).hexdigest()

    def task(self) -> Task:
        """Return what a worker needs. Raise `PluginError` if a script's class cannot be sent to it."""
        return Task(
            blanks=self.blanks,
            instance=pickle.dumps(self.case.instance),
            arithmetic=self.terms["arithmetic"],
            solver=self.entrant.name,
            options=self.entrant.all_options,
            limits=self.limits,
            cycles=self.terms["cycles"],
            simulate=self.terms["simulate"],
            missions=self.terms["missions"],
            versions=owners(self.entries),
            classes=pickled_classes(self.entries),
        )


@dataclass(frozen=True)
class RunGrid:
    """A config with its instances read and its plugins found."""

    name: str
    config: CompareConfig
    cases: list[Case]
    solvers: list[tuple[Entrant, dict[str, Any]]]
    """Each solver, with the values of its swept options."""
    arithmetics: dict[str, dict[str, Any]]
    references: dict[str, float]
    """By the name of the case."""
    inputs: list[Path]
    notes: list[str] = field(default_factory=list)

    def runs(self, most_threads: int | None) -> Iterator[Run]:
        """Yield the runs. Solvers alternate, so that a slow spell of the machine falls on them all alike."""
        config, found = self.config, registry()
        editions: dict[Entry, str] = {}
        for case in self.cases:
            digest, groups = case.digest(), shared_solves(case.instance, list(self.arithmetics))
            kinds = sorted({event.kind for event in case.instance.events})
            events = [found.entry("disturbance", kind) for kind in kinds]
            for seed, (entrant, options), group in product(config.seeds, self.solvers, groups):
                arithmetics = [found.entry("arithmetic", base_name(name)) for name in group.members]
                entries = (found.entry("solver", entrant.name), *arithmetics, *events)
                editions |= {entry: edition(entry) for entry in entries if entry not in editions}
                limits = _limits(config, entrant, most_threads)
                terms = {
                    "instance": digest,
                    "arithmetic": group.leader,
                    "options": entrant.all_options,
                    "cycles": config.cycles,
                    "simulate": config.simulate,
                    "missions": config.missions or case.show,
                    "versions": owners(entries),
                    "plugins": {f"{entry.kind} {entry.name}": editions[entry] for entry in entries},
                    **asdict(limits),
                }
                names: dict[str, Any] = {"instance": case.name, "solver": entrant.title, "seed": seed}
                names |= {"problem": f"{group.problem} {case.variant}".strip(), "variant": case.variant}
                names |= {"time_limit": limits.time_limit, "status": ""}
                blanks = tuple(
                    Row(**names, arithmetic=name, settings=case.settings | options | self.arithmetics[name])
                    for name in group.members
                )
                yield Run(case, entrant, blanks, limits, entries, terms)


def _limits(config: CompareConfig, entrant: Entrant, most_threads: int | None) -> RunLimits:
    threads = entrant.threads or config.threads
    return RunLimits(
        **config.model_dump(include={"decision_limit", "memory_mb", "grace", "patience"}),
        time_limit=entrant.time_limit or config.time_limit,
        iterations=entrant.iterations or config.iterations,
        threads=min(threads, most_threads or threads),
    )


def read_grid(path: Path) -> RunGrid:
    """Read the config at `path`. An `InputError` lists everything that is wrong with it and its files."""
    document = read_document(path)
    config = validate(CompareConfig, document)
    flaws = [
        *_repeats("solvers", [entrant.title for entrant in config.solvers], "Give each a `label` of its own"),
        *_repeats("arithmetics", config.arithmetics, "Name it once"),
        *_repeats("seeds", config.seeds, "Name it once"),
        *_plugin_flaws(config),
    ]
    sweep = Sweep.of(config, flaws)
    solvers, arithmetics = ([], {}) if flaws else _swept_plugins(sweep, flaws)
    faults = list(document.error(flaws).faults)
    cases = read_cases(sweep, document, path.parent, faults)
    faults += [fault for case in cases for fault in _route_faults(case)]
    files = [Path(*locate(text, path.parent)) for text in config.reference]
    known = _known_costs(files, faults)
    if faults:
        raise InputError(dict.fromkeys(faults))
    references = {c.name: known[key] for c in cases for key in (c.stem, c.name) if key in known}
    inputs = [path, *files, *(case.file for case in cases if case.file)]
    grid = RunGrid(config.name or path.stem, config, cases, solvers, arithmetics, references, inputs)
    if files and (lacking := [case.name for case in cases if case.name not in references]):
        more = f" and {len(lacking) - 1} more" if lacking[1:] else ""
        grid.notes.append(f"No reference cost for {lacking[0]}{more}: there the gap is to the best run.")
    return grid


def _swept_plugins(
    sweep: Sweep, flaws: list[Flaw]
) -> tuple[list[tuple[Entrant, dict[str, Any]]], dict[str, dict[str, Any]]]:
    """Return the variants of the solvers and arithmetics. A value that one refuses is added to `flaws`."""
    try:
        solvers, arithmetics = list(sweep.solvers()), dict(sweep.arithmetics())
        for entrant, _ in solvers:
            registry().solver(entrant.name, **entrant.all_options)
        for name in arithmetics:
            registry().arithmetic(name)
    except InputError as error:
        flaws += [Flaw(("sweep",), str(fault), "") for fault in error.faults]
        return [], {}
    return solvers, arithmetics


def _route_faults(case: Case) -> Iterator[Fault]:
    """Check the routes that events start from. They are taken as they are, so they must be drivable."""
    if case.instance.events and case.instance.routes is not None:
        try:
            take_routes(opening_day(Setup(case.instance)))
        except InputError as error:
            yield from InputError(error.faults, case.file or case.name).faults


def _known_costs(files: Sequence[Path], faults: list[Fault]) -> dict[str, float]:
    known: dict[str, float] = {}
    for file in files:
        try:
            known.update(read_reference(file))
        except InputError as error:
            faults += error.faults
    return known


def _repeats(key: str, values: Sequence[object], remedy: str) -> Iterator[Flaw]:
    seen = set()
    for index, value in enumerate(values):
        if value in seen:
            yield Flaw((key, index), f"{value!r} comes twice", remedy)
        seen.add(value)


def _plugin_flaws(config: CompareConfig) -> Iterator[Flaw]:
    for index, entrant in enumerate(config.solvers):
        for option in entrant.options.keys() & (entrant.model_extra or {}).keys():
            yield Flaw(("solvers", index, option), f"the option {option!r} comes twice", "Give it once")
        try:
            registry().solver(entrant.name, **entrant.all_options)
        except InputError as error:
            yield from (Flaw(("solvers", index), fault.cause, fault.remedy) for fault in error.faults)
    for index, name in enumerate(config.arithmetics):
        try:
            registry().arithmetic(name)
        except InputError as error:
            yield from (Flaw(("arithmetics", index), fault.cause, fault.remedy) for fault in error.faults)
