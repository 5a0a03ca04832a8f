"""A review: conflicts in groups, and the answers that each can be given.

The views are plain dictionaries, since the page and the widget get them as JSON. They carry the text of each entry
that an answer would add to the decisions file, so the script knows no RDF.
"""

from __future__ import annotations

from typing import NotRequired, TypedDict


class Answer(TypedDict):
    """Exactly one key: a repair's number, the reason for a waiver, or what was typed for each question."""

    repair: NotRequired[int]
    waive: NotRequired[str]
    values: NotRequired[list[str]]


class OptionView(TypedDict):
    """A repair of one conflict. `changes` are its facts, each after a + or a -."""

    number: int
    cost: int
    text: str
    changes: list[str]
    entry: str


class QuestionView(TypedDict):
    """`entries` and `changes` have the review's `hole` where the value goes."""

    text: str
    wanted: str
    entries: list[str]
    changes: list[str]


class MemberView(TypedDict):
    """A conflict. Its `options` are in the order of its group's, and `taken` is the number of the plan's repair.

    `settled` says that the decisions file has chosen that repair, and `replaces` are the entries that do. `waivers`
    is empty if the conflict cannot be waived.
    """

    id: str
    problem: str
    details: list[str]
    options: list[OptionView]
    taken: int | None
    settled: bool
    replaces: list[str]
    waivers: list[str]
    questions: list[QuestionView]


class GroupView(TypedDict):
    """`kind` is that of its conflicts. The texts have variables in place of terms, unless there is one member."""

    kind: str
    problems: list[str]
    options: list[str]
    questions: list[str]
    notes: list[str]
    members: list[MemberView]


class BlockView(TypedDict):
    """A part of the decisions file, and what is `left` of it if its entry is dropped."""

    entry: str
    text: str
    left: str


class ReviewView(TypedDict):
    groups: list[GroupView]
    answers: dict[str, Answer]
    file: str
    preamble: str
    blocks: list[BlockView]
    prefixes: list[str]
    hole: str
