"""The review as a widget for notebooks. Importing this needs anywidget."""

from __future__ import annotations

import anywidget
import traitlets

from owl_aic.reports.html import asset


class ReviewWidget(anywidget.AnyWidget):
    """`view` is a ReviewView, `answers` has an Answer by conflict id, and `outcome` says what those lead to."""

    _esm = asset("review.js") + asset("review-widget.js")
    _css = asset("style.css") + asset("review.css")

    view = traitlets.Dict().tag(sync=True)
    answers = traitlets.Dict().tag(sync=True)
    outcome = traitlets.Unicode().tag(sync=True)
