"""Reports as a page that works offline, and as tables for a notebook. The templates escape every value."""

from __future__ import annotations

import base64
import hashlib
import json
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
    return _page(asset("filter.js"), title=f"Check of {title}", rules=sorted(rules), reports=reports, plan=None)


def plan_page(plan: PlanView) -> str:
    """The review's data is JSON in ASCII with no `<`, so nothing in it can end the script."""
    script = ""
    if plan.review and plan.total():
        data = json.dumps(plan.review, separators=(",", ":")).replace("<", "\\u003c")
        script = f"const view = {data};\n{asset('review.js')}{asset('review-page.js')}"
    return _page(script, title=f"Repair of {wording.title(plan)}", reports=(), plan=plan)


def fragment(kind: str, view: object) -> str:
    """`kind` names a macro of the templates. The result has no script, and styles only itself."""
    body = getattr(_environment().get_template("parts.html").module, kind)(view)
    classes = "owl-aic tex2jax_ignore mathjax_ignore"  # or a notebook takes text between dollar signs for a formula
    return f'<div class="{classes}"><style>{asset("style.css")}</style>{body}</div>'


def _page(script: str, **values: object) -> str:
    style = asset("style.css") + asset("review.css")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    template = _environment().get_template("page.html")
    return template.render(values, style=Markup(style), script=Markup(script), script_digest=digest)


def asset(name: str) -> str:
    return (files("owl_aic.reports") / "templates" / name).read_text(encoding="utf-8")


def _shown(value: object) -> object:
    return value if isinstance(value, Markup) else printable_lines(str(value))


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(asset),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=_shown,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    environment.globals["wording"] = wording
    return environment
