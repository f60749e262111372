"""Puts a draft's questions to the person at the terminal."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import click

from milkrun_core.cli.start.draft_summary import first_rows, wrapped
from milkrun_core.files.sheets.draft import Draft
from milkrun_core.files.sheets.questions import DraftReply, Question, Topic
from milkrun_core.model.errors import InputError
from milkrun_core.report.terminal import console, lines, text

_EVERY_COLUMN = "a"


def interview(propose: Callable[[Sequence[DraftReply]], Draft]) -> list[DraftReply]:
    """Ask until every question is answered or left open. The sheet is read again as answers change it."""
    replies: list[DraftReply] = []
    left_open: set[str] = set()
    draft, shown = propose(replies), list[str]()
    while waiting := [each for each in draft.questions if each.key not in left_open]:
        if draft.first_rows() != shown:
            shown = draft.first_rows()
            console().print(*first_rows(draft), sep="\n")
        chosen = _ask(waiting)
        following = propose([*replies, *chosen]) if chosen else draft
        if following.faults:
            console().print(text(f"That answer is not taken: {InputError(following.faults)}", "red"))
            continue
        left_open.add(waiting[0].key)
        draft, replies = following, [*replies, *chosen]
    return replies


def _ask(waiting: list[Question]) -> list[DraftReply]:
    """Ask the first of these questions."""
    question = waiting[0]
    options = {str(number): answer.label for number, answer in enumerate(question.answers, 1)}
    columns = [each for each in waiting if each.topic is Topic.COLUMN]
    if question.topic is Topic.COLUMN and len(columns) > 1:
        options[_EVERY_COLUMN] = "Ignore all of " + ", ".join(repr(each.subject) for each in columns)
    console().print(lines("\n" + wrapped(question.text, ""), "bold"))
    for key, label in options.items():
        console().print(lines(wrapped(label, f"  {key}. ")))
    among = click.Choice(["", *options])
    key = click.prompt(
        "Your answer, or Enter to leave it open", "", type=among, show_default=False, show_choices=False
    )
    if key == _EVERY_COLUMN:
        return [DraftReply(each.key, each.answers[0].changes) for each in columns]
    return [DraftReply(question.key, question.answers[int(key) - 1].changes)] if key else []
