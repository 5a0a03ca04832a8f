"""Reports as a page that works offline, and as tables for a notebook. The templates escape every value."""

from __future__ import annotations

import base64
import hashlib
from collections.abc import Sequence
from functools import cache
from importlib.resources import files

import jinja2
from markupsafe import Markup

from owl_aic.reports import wording
from owl_aic.reports.escaping import printable_lines
from owl_aic.reports.views import PlanView, ReportView


def report_page(reports: Sequence[ReportView]) -> str:
    rules = {rule.name for report in reports for rule in report.rules if rule.total}
    rules |= {"clash" for report in reports if report.clashes}
    title = wording.title(reports[0]) if len(reports) == 1 else wording.counted(len(reports), "file")
    return _page(title=f"Check of {title}", rules=sorted(rules), reports=reports, plan=None)


def plan_page(plan: PlanView) -> str:
    rules = {rule for conflict in plan.conflicts for rule in conflict.rules}
    return _page(title=f"Repair of {wording.title(plan)}", rules=sorted(rules), reports=(), plan=plan)


def fragment(kind: str, view: object) -> str:
    """`kind` names a macro of the templates. The result has no script, and styles only itself."""
    body = getattr(_environment().get_template("parts.html").module, kind)(view)
    classes = "owl-aic tex2jax_ignore mathjax_ignore"  # or a notebook takes text between dollar signs for a formula
    return f'<div class="{classes}"><style>{_asset("style.css")}</style>{body}</div>'


def _page(**values: object) -> str:
    script = _asset("filter.js")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    template = _environment().get_template("page.html")
    return template.render(values, style=Markup(_asset("style.css")), script=Markup(script), script_digest=digest)


def _asset(name: str) -> str:
    return (files("owl_aic.reports") / "templates" / name).read_text(encoding="utf-8")


def _shown(value: object) -> object:
    return value if isinstance(value, Markup) else printable_lines(str(value))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(_asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals["wording"] = wording
    return environment
