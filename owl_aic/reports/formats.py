"""The formats in which results are rendered. To add one, write its module and list it here.

A format's module is imported when it is used, since some of them bring a large library.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from importlib import import_module
from typing import Any, NamedTuple, TypeVar, cast

from owl_aic.model.errors import InputError
from owl_aic.reports import plan_text, text
from owl_aic.reports.views import EXAMPLES, ON_A_PAGE, Detail, PlanView, ReportView

_Whole = TypeVar("_Whole", ReportView, PlanView)

# By the name of each format but text: its module, and the function there that turns the views into a string.
_OF_REPORTS = {
    "json": "json_format.reports_json",
    "csv": "tables.report_csv",
    "sarif": "sarif.sarif",
    "junit": "junit.junit",
    "shacl": "shacl.shacl",
    "html": "html.report_page",
}
_OF_PLANS = {
    "json": "json_format.plan_json",
    "html": "html.plan_page",
}


class Rendering(NamedTuple):
    """How a caller wants a result shown. The views are made with the detail that this needs, and no more."""

    format: str = "text"
    explain: bool = False
    everything: bool = False
    colour: bool = False

    @property
    def detail(self) -> Detail:
        """Only text keeps to examples, and only JSON does without lines, unless it explains."""
        most = EXAMPLES if self.format == "text" and not self.everything else None
        return Detail(most, lines=self.format != "json" or self.explain, explain=self.explain)

    @property
    def plan_detail(self) -> Detail:
        detail = self.detail._replace(involved=self.format == "html")
        if self.format == "html":
            # One conflict can have a thousand repairs of a thousand actions.
            return detail._replace(most=None if self.everything else ON_A_PAGE, review=True)
        return detail

    def reports(self, views: Sequence[ReportView], *, as_batch: bool) -> str:
        views = [self._portable(view) for view in views]
        if self.format != "text":
            return self._renderer(_OF_REPORTS)(views)
        lines = text.batch_lines(views, self.everything) if as_batch else text.report_lines(views[0], self.everything)
        return text.written(lines, self.colour) + "\n"

    def plan(self, view: PlanView) -> str:
        view = self._portable(view)
        if self.format != "text":
            return self._renderer(_OF_PLANS)(view)
        return text.written(plan_text.plan_lines(view, self.everything), self.colour) + "\n"

    def _portable(self, view: _Whole) -> _Whole:
        """With no path of this machine in its IRIs. A page needs the full ones, for the decisions that it writes."""
        if view.relative_iris.base and self.format != "html":
            return cast(_Whole, _respelled(view, view.relative_iris.in_text))
        return view

    def _renderer(self, formats: Mapping[str, str]) -> Callable[[Any], str]:
        if self.format not in formats:
            raise InputError(f"the format must be one of text, {', '.join(formats)}, not {self.format!r}")
        module, function = formats[self.format].split(".")
        renderer: Callable[[Any], str] = getattr(import_module(f"owl_aic.reports.{module}"), function)
        return renderer


def _respelled(part: Any, respell: Callable[[str], str]) -> Any:
    """A view, or a part of one, with each of its strings changed."""
    if type(part) is str:
        return respell(part)
    if isinstance(part, dict):
        return {_respelled(key, respell): _respelled(value, respell) for key, value in part.items()}
    if isinstance(part, tuple | list):
        items = [_respelled(item, respell) for item in part]
        return type(part)(*items) if hasattr(part, "_fields") else type(part)(items)
    return part
