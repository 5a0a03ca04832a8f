"""The page and the widget's script, in Chromium."""

import json
import shutil
import tomllib

import pytest

import owl_aic
from tests.support import school
from tests.support.cases import change

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
pytestmark = pytest.mark.skipif(CHROMIUM is None, reason="there is no Chromium on the PATH")

# anywidget gives the script a model with these four methods.
WIDGET_HOST = """async ([source, state]) => {
  const { default: widget } = await import(URL.createObjectURL(new Blob([source], { type: "text/javascript" })));
  const listeners = {};
  window.update = (name, value) => { state[name] = value; listeners[`change:${name}`](); };
  const model = {
    get: (name) => state[name],
    set: window.update,
    on: (event, listener) => (listeners[event] = listener),
    save_changes: () => (window.saved = state.answers),
  };
  widget.render({ model, el: document.body });
}"""


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM)


@pytest.fixture
def page(browser):
    """A page that may raise no error, open no dialog and fetch nothing."""
    with browser.new_context(offline=True) as context:
        page, trouble = context.new_page(), []
        page.set_default_timeout(20_000)
        for event in ("pageerror", "dialog", "console"):
            page.on(event, lambda what: trouble.append(what))
        page.on("request", lambda request: request.url.startswith(("file:", "blob:")) or trouble.append(request))
        yield page
        assert not trouble


@pytest.fixture
def show(page, tmp_path):
    def showing(plan):
        (tmp_path / "review.html").write_text(plan.render("html"), encoding="utf-8")
        page.goto((tmp_path / "review.html").as_uri())

    return showing


def downloaded(page, path):
    with page.expect_download() as download:
        page.get_by_role("button", name="Download").press("Enter")
    download.value.save_as(path)
    return path


def test_a_review_by_keyboard_alone(page, show, files, tmp_path):
    paths = files(school.DATA, school.RULES)
    show(owl_aic.repair(*paths))

    def press(*keys):
        for key in keys:
            page.keyboard.press(key)

    press("Tab", "Tab", "Tab", "Enter")  # past the filter and the download: the facts that change
    press("Tab", "ArrowDown", "ArrowDown")  # drop every enrolment
    press("Tab", "Tab", "Tab", "Tab", "Tab", "Enter")  # open the teachers
    page.wait_for_selector(".member")
    press("Tab", "Tab", "Tab")
    page.keyboard.type("t1@example.org")
    press("Tab", "Tab", "Tab")
    page.keyboard.type("retired\n")
    assert page.locator(".progress").inner_text() == "5 of 5 open conflicts decided"
    listed = page.locator(".changes code").all_inner_texts()
    assert len(listed) == 7 and {'+ :mail(:t1, "t1@example.org")', "- :takes(:v2, :art)"} < set(listed)

    plan = owl_aic.repair(*paths, decisions=downloaded(page, tmp_path / "decisions.toml"))
    takes = "-takes(v1,logic) -takes(v2,art) -takes(v2,logic) -takes(v3,art)"
    assert (plan.status, plan.stale) == ("repaired", [])
    assert change(plan.best) == f"+mail(t1,t1@example.org) {school.FORCED} {takes}"


def test_the_download_is_what_python_saves_and_labels_stay_text(page, show, files, tmp_path):
    (path := tmp_path / "ours.toml").write_text(
        "# Ours.\nversion = 1\n\n# Hers.\n[[choice]]  # sure\nadd = [':v1 a :Student']\n\n"
        "[[keep]]\nfact = ':t3 a :Teacher'\n"
    )
    plan = owl_aic.repair(*files(school.DATA, school.RULES), decisions=path)
    show(plan)
    assert school.SHOWN in page.locator(".examples").first.inner_text() and page.locator("img").count() == 0
    enrolled, teachers, outdated = page.locator(".card").all()
    enrolled.get_by_label("del :takes(?x, ?c)").check()
    outdated.get_by_placeholder("reason").fill(school.LABEL)
    teachers.get_by_text("Answer one by one").click()
    teachers.get_by_label("Give the address of :t1").fill(school.LABEL)
    second = teachers.get_by_label("Give the address of :t2")
    second.fill("<mailto:t2@example.org>")
    second.press("Enter")
    assert "needs text" in teachers.get_by_role("alert").last.inner_text()
    second.fill("12")
    text = downloaded(page, tmp_path / "downloaded.toml").read_text(encoding="utf-8")

    review = plan.review()
    review.groups[0].choose(2)
    review.groups[2].waive(school.LABEL)
    for each, value in zip(review.groups[1].split(), [school.LABEL, "12"], strict=True):
        each.give(value)
    review.save()
    assert text == path.read_text(encoding="utf-8")
    assert tomllib.loads(text)["waiver"][0]["reason"] == school.LABEL and "# Hers.\n# sure\n" in text


def test_a_large_group_is_built_a_part_at_a_time_and_a_filter_narrows_the_answer(page, show, files, tmp_path):
    paths = files(school.DATA + "".join(f":w{number} :takes :logic .\n" for number in range(200)), school.RULES)
    show(owl_aic.repair(*paths))
    page.get_by_text("Answer one by one").first.click()
    page.get_by_role("button", name="Show 50 more of 153").press("Enter")
    assert page.locator(".member").count() == 100 and page.evaluate("document.activeElement.className") == "member"
    page.get_by_label("Containing").fill(":w19")
    assert page.locator("legend").all_inner_texts() == ["11 of 203 conflicts to choose"]
    page.get_by_label("del :takes(?x, ?c)").check()
    assert len(tomllib.loads(downloaded(page, tmp_path / "d.toml").read_text())["choice"]) == 11


def test_the_widget_is_the_same_view(page, files):
    review = owl_aic.repair(*files(school.DATA, school.RULES)).review()
    widget = review.widget
    state = json.loads(json.dumps(widget.get_state(["view", "answers", "outcome"])))
    page.evaluate(WIDGET_HOST, [str(widget._esm), state])
    assert school.SHOWN in page.locator(".examples").first.inner_text() and page.locator("img").count() == 0
    page.get_by_label("del :takes(?x, ?c)").check()
    widget.set_state({"answers": page.evaluate("saved")})
    assert len(review.repair.removed) == 6

    review.groups[0].choose(1)
    page.evaluate(
        "(state) => Object.entries(state).forEach((pair) => update(...pair))", widget.get_state(["answers", "outcome"])
    )
    assert page.get_by_label("add :Student(?x)").is_checked()
    assert page.get_by_role("status").last.inner_text().startswith("With these answers the repair costs 5.")
