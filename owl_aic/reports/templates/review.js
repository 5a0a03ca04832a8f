// The review of a plan, for the page and for the notebook's widget. `view` is a ReviewView of reports/review_views.py.
// Text from an ontology only ever becomes a text node. Long lists are built a part at a time, and only once opened.

const AT_A_TIME = 50;
const EXAMPLES = 3;
const KINDS = { choice: "to choose", forced: "one repair", unrepairable: "no repair", undecided: "undecided" };

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children.filter(Boolean));
  return made;
}

function counted(number, noun) {
  return `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;
}

// A list that grows by a button. Keyboard focus goes on to the first of the new items.
function paged(items, render) {
  const list = element("div");
  const more = element("button", { type: "button", className: "more" });
  function extend() {
    const added = items.slice(list.childElementCount, list.childElementCount + AT_A_TIME).map(render);
    list.append(...added);
    const left = items.length - list.childElementCount;
    more.hidden = left === 0;
    more.textContent = `Show ${Math.min(left, AT_A_TIME)} more of ${left.toLocaleString("en")}`;
    return added[0];
  }
  more.addEventListener("click", () => Object.assign(extend(), { tabIndex: -1 }).focus());
  extend();
  return element("div", {}, list, more);
}

function onDemand(title, render) {
  const details = element("details", {}, element("summary", {}, title));
  details.addEventListener("toggle", () => details.append(render()), { once: true });
  return details;
}

// ---- From answers to the decisions file. decisions/file.py and decisions/questions.py do the same in Python.

function escaped(text) {
  return text.replace(/["\\]/g, "\\$&").replace(/(?! )[\p{C}\p{Z}]/gu, (character) => {
    const code = /\p{Cs}/u.test(character) ? 0xfffd : character.codePointAt(0);
    const digits = code.toString(16).toUpperCase();
    return code > 0xffff ? `\\U${digits.padStart(8, "0")}` : `\\u${digits.padStart(4, "0")}`;
  });
}

function asTurtle(input, wanted, prefixes) {
  const typed = input.trim();
  if (/^(<[^<>\s]*>|".*"(@[\w-]+|\^\^\S+)?|-?(0|[1-9][0-9]*)(\.[0-9]+)?|true|false)$/.test(typed)) return typed;
  if (wanted !== "literal" && /^[^ ]*:[^ ]*$/.test(typed) && prefixes.includes(typed.split(":")[0])) return typed;
  if (wanted !== "literal" && /^[A-Za-z][A-Za-z0-9+.-]*:[^\0- <>"{}|^`\\]*$/.test(typed)) return `<${typed}>`;
  return JSON.stringify(typed).replace(/\\(?:u(\w{4})|.)/g, (all, code) => (code ? `\\u${code.toUpperCase()}` : all));
}

// Each question that has a value which can be recorded, with that value in Turtle.
function valuesOf(view, member, answer) {
  const given = member.questions.map((question, place) => {
    const typed = answer.values[place] ?? "";
    return { question, typed, term: asTurtle(typed, question.wanted, view.prefixes) };
  });
  return given.filter(({ question, typed, term }) => typed.trim() && !flawOf(question, term));
}

function flawOf(question, term) {
  const isLiteral = /^["\d-]|^(true|false)$/.test(term);
  if (question.wanted === "individual" && isLiteral) return "This needs an individual: a prefixed name or an IRI.";
  if (question.wanted === "literal" && !isLiteral) return "This needs text or a number, not an IRI.";
  return "";
}

function entriesOf(view, member, answer) {
  if ("repair" in answer) return [member.options.find((option) => option.number === answer.repair).entry];
  if ("waive" in answer) {
    const reason = answer.waive.trim();
    return member.waivers.map((entry) => (reason ? `${entry}\nreason = "${escaped(reason)}"` : entry));
  }
  return valuesOf(view, member, answer).flatMap(({ question, term }) =>
    question.entries.map((entry) => entry.split(view.hole).join(escaped(term))),
  );
}

function decisionsText(view, answers) {
  const wanted = new Set();
  const dropped = new Set();
  for (const member of view.groups.flatMap((group) => group.members).filter(({ id }) => id in answers)) {
    entriesOf(view, member, answers[member.id]).forEach((entry) => wanted.add(entry));
    member.replaces.forEach((entry) => dropped.add(entry));
  }
  const present = new Set(view.blocks.map((block) => block.entry));
  const waiting = [...wanted].filter((entry) => !present.has(entry)).sort().reverse();
  const parts = [view.preamble];
  function insert() {
    if (!parts.at(-1).endsWith("\n\n")) parts.push(parts.pop().replace(/\n?$/, "\n\n"));
    parts.push(`${waiting.pop()}\n\n`);
  }
  for (const block of view.blocks) {
    while (waiting.length && waiting.at(-1) < block.entry) insert();
    const text = dropped.has(block.entry) && !wanted.has(block.entry) ? block.left : block.text;
    if (text) parts.push(text);
  }
  while (waiting.length) insert();
  return `${parts.join("").trimEnd()}\n`;
}

// ---- The view

class Review {
  // `changed` is called with the answers, by conflict id, whenever the person has changed one.
  constructor(view, changed) {
    this.view = view;
    this.answers = { ...view.answers };
    this.changed = changed;
    this.members = view.groups.flatMap((group) => group.members);
    this.refreshers = []; // each brings one part of the list up to date, and leaves the focus where it is
    this.controls = 0;

    this.progress = element("output", { className: "progress" });
    this.outcome = element("p", { className: "outcome", role: "status" });
    this.filter = element("input", { type: "search", name: "filter" });
    this.filter.addEventListener("input", () => this.showGroups());
    this.download = element("button", { type: "button", className: "download" }, `Download ${view.file}`);
    this.download.addEventListener("click", () => this.save());
    this.changes = element("details", { className: "changes" }, element("summary"), element("div"));
    this.changes.addEventListener("toggle", () => this.showChanges());
    this.list = element("div");
    const filter = element("label", {}, "Containing ", this.filter);
    const bar = element("div", { className: "bar" }, this.progress, filter, this.download);
    this.root = element("form", { className: "review" }, bar, this.outcome, this.changes, this.list);
    this.root.addEventListener("submit", (event) => event.preventDefault());
    this.showGroups();
  }

  answerOf(member) {
    return this.answers[member.id] ?? (member.settled ? { repair: member.taken } : undefined);
  }

  answer(members, answerFor) {
    for (const member of members) {
      const answer = answerFor(member);
      if (answer) this.answers[member.id] = answer;
      else delete this.answers[member.id];
    }
    this.refresh();
    this.changed(this.answers);
  }

  refresh() {
    this.refreshers.forEach((refresher) => refresher());
    const open = this.view.groups
      .filter((group) => group.kind !== "forced" || group.questions.length)
      .flatMap((group) => group.members);
    const answered = open.filter((member) => this.answerOf(member)).length;
    this.progress.value = open.length
      ? `${answered.toLocaleString("en")} of ${counted(open.length, "open conflict")} decided`
      : "Nothing is left to decide";
    this.showChanges();
  }

  changesOf(member) {
    const answer = this.answerOf(member) ?? { repair: member.taken };
    if ("waive" in answer) return [];
    if ("repair" in answer) return member.options.find((option) => option.number === answer.repair)?.changes ?? [];
    return valuesOf(this.view, member, answer).flatMap(({ question, term }) =>
      question.changes.map((change) => change.split(this.view.hole).join(term)),
    );
  }

  showChanges() {
    const changes = this.members.flatMap((member) => this.changesOf(member));
    const added = changes.filter((change) => change[0] === "+").length;
    const [summary, list] = this.changes.children;
    const removed = (changes.length - added).toLocaleString("en");
    summary.textContent = `The facts that change: ${added.toLocaleString("en")} added, ${removed} removed`;
    const words = this.filter.value.toLowerCase();
    const shown = this.changes.open ? changes.filter((change) => change.toLowerCase().includes(words)) : [];
    list.replaceChildren(paged(shown, changeLine));
  }

  showGroups() {
    const words = this.filter.value.toLowerCase();
    const has = (...texts) => texts.some((text) => text.toLowerCase().includes(words));
    const matching = this.view.groups.map((group) => {
      const whole = has(...group.problems);
      return { group, members: group.members.filter((member) => whole || has(member.id, member.problem)) };
    });
    const shown = matching.filter(({ members }) => members.length);
    this.refreshers = [];
    const list = paged(shown, ({ group, members }) => this.groupCard(group, members));
    this.list.replaceChildren(shown.length ? list : element("p", {}, "No conflict contains that."));
    this.refresh();
  }

  groupCard(group, members) {
    const part = members.length < group.members.length ? `${members.length.toLocaleString("en")} of ` : "";
    const title = group.members.length > 1 ? part + counted(group.members.length, "conflict") : "1 conflict";
    const kind = element("small", { className: group.kind }, group.questions.length ? "asks" : KINDS[group.kind]);
    const card = element("fieldset", { className: "card" }, element("legend", {}, `${title} `, kind));
    card.append(...group.problems.map((text) => element("div", { className: "problem" }, text)));
    if (group.members.length === 1) {
      card.append(this.memberControls(members[0]));
    } else {
      const examples = members.slice(0, EXAMPLES).map((member) => element("div", {}, `such as ${member.problem}`));
      const oneByOne = group.questions.length ? `Answer one by one, and give ${group.questions[0]}` : "Answer one by one";
      card.append(
        element("div", { className: "examples" }, ...examples),
        this.options(members, group.options),
        onDemand(oneByOne, () => paged(members, (member) => this.memberCard(member))),
      );
    }
    card.append(...group.notes.map((note) => element("p", { className: "warning" }, note)));
    return card;
  }

  memberCard(member) {
    const legend = element("legend", {}, member.problem);
    return element("fieldset", { className: "member" }, legend, this.memberControls(member));
  }

  memberControls(member) {
    const details = () => element("pre", {}, member.details.join("\n"));
    return element(
      "div",
      {},
      this.options([member], member.options.map((option) => option.text)),
      ...member.questions.map((question, place) => this.valueField(member, question, place)),
      onDemand(`About conflict ${member.id}`, details),
    );
  }

  // Radio buttons that answer for all these members. None is on while the members' answers differ.
  options(members, texts) {
    const name = `answer-${this.controls++}`;
    const box = element("div", { className: "options" });
    const radio = (isOn, answerFor, ...label) => {
      const input = element("input", { type: "radio", name });
      input.addEventListener("change", () => this.answer(members, answerFor));
      this.watch(() => (input.checked = members.every((member) => isOn(this.answerOf(member), member))));
      return box.appendChild(element("div", {}, element("label", {}, input, element("span", {}, ...label))));
    };
    if (!members.some((member) => member.settled)) {
      radio((answer) => !answer, () => undefined, texts.length ? "Not decided: take the best" : "Not decided");
    }
    texts.forEach((text, place) => {
      const numberIn = (member) => member.options[place].number;
      const isOn = (answer, member) => answer?.repair === numberIn(member);
      const note = element("small", {}, aboutOption(members, place));
      radio(isOn, (member) => ({ repair: numberIn(member) }), element("code", {}, text), " ", note);
    });
    const bestDiffers = texts.filter((_, place) => bestFor(members, place)).length > 1;
    if (bestDiffers) radio((answer) => answer?.repair === 1, () => ({ repair: 1 }), "The best repair of each");
    if (members.every((member) => member.waivers.length)) {
      const reason = element("input", { type: "text", placeholder: "reason", ariaLabel: "Reason for the waiver" });
      const waiver = () => ({ waive: reason.value });
      reason.addEventListener("change", () => this.answer(members, waiver));
      this.watch(() => {
        if (reason !== document.activeElement) reason.value = this.answerOf(members[0])?.waive ?? "";
      });
      radio((answer) => answer && "waive" in answer, waiver, "Waive: this is no violation").append(reason);
    }
    const mixed = box.appendChild(element("small", {}, "These conflicts have answers of their own."));
    this.watch(() => (mixed.hidden = members.length === 1 || Boolean(box.querySelector(":checked"))));
    return box;
  }

  valueField(member, question, place) {
    const placeholder = { literal: "text or a number", individual: "prefix:name or an IRI" }[question.wanted] ?? "";
    const input = element("input", { type: "text", className: "value", placeholder });
    const flaw = element("span", { className: "error", role: "alert" });
    input.addEventListener("change", () => {
      const typed = input.value.trim();
      flaw.textContent = typed && flawOf(question, asTurtle(typed, question.wanted, this.view.prefixes));
      const values = member.questions.map((_, other) => this.answers[member.id]?.values?.[other] ?? "");
      values[place] = flaw.textContent ? "" : typed;
      this.answer([member], () => (values.some(Boolean) ? { values } : undefined));
    });
    this.watch(() => {
      if (input !== document.activeElement && !flaw.textContent) input.value = this.answers[member.id]?.values?.[place] ?? "";
    });
    return element("div", { className: "question" }, element("label", {}, `Give ${question.text} `, input), " ", flaw);
  }

  watch(refresher) {
    this.refreshers.push(refresher);
    refresher();
  }

  save() {
    const file = new Blob([decisionsText(this.view, this.answers)], { type: "application/toml" });
    const link = element("a", { href: URL.createObjectURL(file), download: this.view.file });
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
}

function changeLine(change) {
  return element("div", { className: change[0] === "+" ? "added" : "removed" }, element("code", {}, change));
}

function bestFor(members, place) {
  return members.filter((member) => member.options[place].number === 1).length;
}

function aboutOption(members, place) {
  const costs = [...new Set(members.map((member) => member.options[place].cost))];
  const cost = `cost ${Math.min(...costs)}${costs.length > 1 ? ` to ${Math.max(...costs)}` : ""}`;
  const best = bestFor(members, place);
  if (best === 0) return cost;
  return best === members.length ? `${cost}, best` : `${cost}, best for ${best.toLocaleString("en")}`;
}
