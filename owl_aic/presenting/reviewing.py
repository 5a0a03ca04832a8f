"""A plan as a list of questions, and the entries of the decisions file that answers to them stand for."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property

from owl_aic.decisions.file import DecisionsFile, comments_in, escaped
from owl_aic.decisions.questions import AnswerKind, RuleQuestion, as_turtle, wanted_for
from owl_aic.decisions.recording import Recorder
from owl_aic.decisions.shapes import Alike, ConflictShape, group_by_shape
from owl_aic.language import PLACEHOLDER
from owl_aic.model.facts import Change, Fact
from owl_aic.model.rules import Update, ask
from owl_aic.model.terms import AIC, iri, is_variable
from owl_aic.presenting import plan_views
from owl_aic.presenting.questions import answers_to, open_questions, question_text, questions_of
from owl_aic.presenting.selection import Selection, kind_of
from owl_aic.presenting.tracing import ground
from owl_aic.presenting.viewing import Viewer
from owl_aic.reports import wording
from owl_aic.reports.escaping import printable
from owl_aic.reports.review_views import Answer, GroupView, MemberView, OptionView, QuestionView, ReviewView
from owl_aic.reports.text import evidence_lines, problem_lines, written
from owl_aic.reports.views import ConflictView, Detail, RepairView
from owl_aic.search.conflicts import Conflict
from owl_aic.search.steering import without_waivers

HOLE = iri(AIC + "answer")

_KINDS = ("choice", "unrepairable", "undecided", "forced")
_MOST_PROBLEMS = 5


class Reviewing:
    def __init__(self, viewer: Viewer, selection: Selection) -> None:
        self._viewer, self._selection, self._deciding = viewer, selection, viewer.job.deciding
        self._recorder = Recorder(self._deciding.notation)
        self._entries_by_line = {block.location.line: block.entry for block in self._deciding.file.blocks}
        self._questions: dict[Conflict, list[RuleQuestion]] = {}

    @cached_property
    def groups(self) -> list[Alike]:
        """Those with a choice first, and of a kind the larger first."""

        def order(group: Alike) -> tuple[int, int]:
            return _KINDS.index(kind_of(group.first)), -len(group.numbers)

        def asked(conflict: Conflict) -> frozenset[tuple[str, str]]:
            return frozenset((each.violation.rule.name, each.text) for each in self.questions(conflict))

        return sorted(group_by_shape(self._selection.conflicts, apart_by=asked), key=order)

    @property
    def first_answers(self) -> dict[Conflict, Answer]:
        """The choices that the plan has, and the decisions file lacks."""
        selection = self._selection
        return {conflict: {"repair": selection.picks[conflict] or 1} for conflict in selection.picked}

    def questions(self, conflict: Conflict) -> list[RuleQuestion]:
        if conflict not in self._questions:
            self._questions[conflict] = questions_of(self._viewer, conflict)
        return self._questions[conflict]

    def is_open(self, conflict: Conflict) -> bool:
        """Whether it is in want of a decision."""
        if self._selection.recorded.settles(conflict) or self._selection.leaves(conflict):
            return False
        if not (conflict.violations or conflict.clashes or conflict.repairs):  # a doubt about the whole
            return False
        return kind_of(conflict) != "forced" or bool(open_questions(self._viewer, conflict))

    def file_with(self, answers: Mapping[Conflict, Answer]) -> DecisionsFile:
        entries = [entry for conflict, answer in answers.items() for entry in self.entries(conflict, answer)]
        replaced = {entry for conflict in answers for entry in self._recorded_choices(conflict)}
        return self._deciding.file.with_entries(entries, without=replaced)

    def entries(self, conflict: Conflict, answer: Answer) -> list[str]:
        if "repair" in answer:
            return [self._recorder.choice(conflict.repairs[answer["repair"] - 1].change)]
        if "waive" in answer:
            return [self._recorder.waiver(violation, answer["waive"].strip()) for violation in conflict.violations]
        entries = []
        for question, typed in zip(self.questions(conflict), answer["values"], strict=False):
            if typed.strip():
                value = escaped(as_turtle(typed, self._wanted(question), self._deciding.notation.prefixes))
                entries += [entry.replace(HOLE, value) for entry in self._value_entries(question)]
        return entries

    def view(self, detail: Detail, answers: Mapping[Conflict, Answer]) -> ReviewView:
        file = self._deciding.file
        return {
            "groups": self.group_views(self.groups, detail),
            "answers": {conflict.id: answer for conflict, answer in answers.items()},
            "file": os.path.basename(file.path or "decisions.toml"),
            "preamble": file.preamble,
            "blocks": [
                {"entry": b.entry, "text": b.comments + b.text, "left": b.comments + comments_in(b.text)}
                for b in file.blocks
            ],
            "prefixes": list(self._deciding.notation.prefixes),
            "hole": HOLE,
        }

    def group_views(self, groups: Sequence[Alike], detail: Detail) -> list[GroupView]:
        viewer, selection = self._viewer, self._selection

        def made() -> dict[Conflict, ConflictView]:
            members = (conflict for group in groups for conflict in group.numbers)
            return {each: plan_views.conflict_view(viewer, each, selection.chosen(each), detail) for each in members}

        views = viewer.show(made, detail)  # only after this do they have their lines
        return [self._group(group, views, detail) for group in groups]

    def _group(self, group: Alike, views: Mapping[Conflict, ConflictView], detail: Detail) -> GroupView:
        members = [self._member(each, views[each], numbers, detail) for each, numbers in group.numbers.items()]
        first = views[group.first]
        if group.shape is None or len(members) == 1:
            problems = [wording.problem(problem) for problem in first.problems[:_MOST_PROBLEMS]]
            if first.problem_total > len(problems):
                problems.append(f"and {first.problem_total - len(problems):,} more")
            options = [option["text"] for option in members[0]["options"]]
            questions = [question["text"] for question in members[0]["questions"]]
        else:
            problems = list(self._problems(group.first, group.shape))
            options = list(map(self._viewer.names.change, group.options))
            questions = [_with_variables(each.text) for each in self.questions(group.first)]
        notes = wording.caveats(first._replace(chosen=1))
        if len(first.repairs) < first.repair_total and len(members) == 1:
            notes.append(f"{wording.counted(first.repair_total - len(first.repairs), 'more repair')} not shown")
        return {
            "kind": first.kind,
            "problems": _printable(problems),
            "options": _printable(options),
            "questions": _printable(dict.fromkeys(questions)),
            "notes": _printable(notes),
            "members": members,
        }

    def _problems(self, conflict: Conflict, shape: ConflictShape) -> Iterator[str]:
        names = self._viewer.names
        for clash in sorted(shape.clashes, key=sorted)[:_MOST_PROBLEMS]:
            facts = " and ".join(map(names.fact, sorted(clash)))
            yield f"clash: {facts} cannot hold" + (" together" if len(clash) > 1 else "")
        for rule in dict.fromkeys(violation.rule for violation in conflict.violations):
            text = _with_variables(rule.message) if rule.message else names.body(without_waivers(rule), {})
            yield f"{rule.name}: {text}"

    def _member(self, conflict: Conflict, view: ConflictView, numbers: Sequence[int], detail: Detail) -> MemberView:
        listed = {repair.number: repair for repair in view.repairs}
        details = [line for problem in view.problems for line in problem_lines(problem)]
        details += evidence_lines(obstacle.sentence for obstacle in view.obstacles)
        return {
            "id": conflict.id,
            "problem": printable(view.problems[0].text if view.problems else view.cause or ""),
            "details": written(details).split("\n"),
            "options": [self._option(conflict, listed[number]) for number in numbers if number in listed],
            "taken": view.chosen,
            "settled": self._selection.recorded.settles(conflict),
            "replaces": self._recorded_choices(conflict),
            "waivers": [] if conflict.clashes else list(map(self._recorder.waiver, conflict.violations)),
            "questions": list(map(self._question, self.questions(conflict)[: detail.most])),
        }

    def _option(self, conflict: Conflict, repair: RepairView) -> OptionView:
        actions = [action.text for action in repair.actions]
        if repair.action_total > len(actions):
            actions.append(f"{repair.action_total - len(actions):,} more")
        changes = [*(f"- {fact.text}" for fact in repair.removed), *(f"+ {fact.text}" for fact in repair.added)]
        return {
            "number": repair.number,
            "cost": repair.cost,
            "text": printable(" & ".join(actions)),
            "changes": _printable(changes),
            "entry": self._recorder.choice(conflict.repairs[repair.number - 1].change),
        }

    def _question(self, question: RuleQuestion) -> QuestionView:
        names = self._viewer.names
        text = question_text(self._viewer, question)
        if given := answers_to(question):
            text += f" (so far: {', '.join(map(names.short, given))})"
        changes = [f"+ {names.fact(fact)}".replace(names.short(HOLE), HOLE) for fact in self._asked_facts(question)]
        return {
            "text": printable(text),
            "wanted": self._wanted(question),
            "entries": self._value_entries(question),
            "changes": _printable(changes),
        }

    def _value_entries(self, question: RuleQuestion) -> list[str]:
        """A value only makes an action possible. Whoever types one wants it taken, which is a choice."""
        facts = frozenset(self._asked_facts(question))
        value = self._recorder.value(question, HOLE)
        return [value, self._recorder.choice(Change(add=facts))] if facts else [value]

    def _asked_facts(self, question: RuleQuestion) -> list[Fact]:
        """What the value is sure to be added in. What an operation makes of it is not known beforehand."""
        violation, argument = question.violation, ask(question.text)
        options = [option for option in violation.rule.head if question.text in option.questions]
        values = {f"?{name}": term for name, term in violation.bindings.items()} | {argument: HOLE}
        steps = [step for step in options[0].steps if isinstance(step, Update) and step.adds]
        atoms = [step.atom for step in steps if all(step in option.steps for option in options)]
        facts = [ground(atom, values) for atom in atoms if argument in atom.args]
        return [fact for fact in facts if not any(map(is_variable, fact[1]))]

    def _wanted(self, question: RuleQuestion) -> AnswerKind:
        return wanted_for(question.violation.rule, question.text, self._deciding.notation.findings)

    def _recorded_choices(self, conflict: Conflict) -> list[str]:
        followed = self._selection.recorded.followed.get(conflict)
        return [self._entries_by_line[choice.location.line] for choice in followed.choices] if followed else []


def _with_variables(message: str) -> str:
    return PLACEHOLDER.sub(r"?\1", message)


def _printable(texts: Iterable[str]) -> list[str]:
    return list(map(printable, texts))
