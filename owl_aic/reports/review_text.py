"""A group of conflicts as a question in a terminal."""

from __future__ import annotations

from collections.abc import Iterator

from owl_aic.reports.review_views import GroupView, OptionView
from owl_aic.reports.text import BOLD, DIM, YELLOW, Line
from owl_aic.reports.wording import counted

_EXAMPLES = 3


def group_lines(group: GroupView) -> Iterator[Line]:
    members = group["members"]
    alone = len(members) == 1
    yield Line(
        f"conflict {members[0]['id']}" if alone else f"{counted(len(members), 'conflict')} of one shape", 0, BOLD
    )
    yield from (Line(problem, 1) for problem in group["problems"])
    if not alone:
        yield from (Line(f"such as {member['problem']}", 2, DIM) for member in members[:_EXAMPLES])
    for place, text in enumerate(group["options"]):
        options = [member["options"][place] for member in members]
        taken = sum(option["number"] == member["taken"] for option, member in zip(options, members, strict=True))
        number = options[0]["number"] if alone else place + 1
        share = f"  (best for {taken:,})" if 0 < taken < len(members) else ""
        yield Line(f"{'*' if taken else ' '} {number}. {_costs(options)}: {text}{share}", 1)
    yield from (Line(f"  v. give {question}", 1) for question in group["questions"])
    yield from (Line(note, 1, YELLOW) for note in group["notes"])


def _costs(options: list[OptionView]) -> str:
    costs = {option["cost"] for option in options}
    return f"cost {min(costs):,}" + (f" to {max(costs):,}" if len(costs) > 1 else "")
