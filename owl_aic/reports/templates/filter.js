const form = document.getElementById("filter");
const { rule, text, shown } = form.elements;
const rows = [...document.querySelectorAll("[data-rules]")];

function filter() {
  const words = text.value.toLowerCase();
  for (const row of rows) {
    const otherRule = rule.value && !row.dataset.rules.split(" ").includes(rule.value);
    row.hidden = otherRule || (words && !row.textContent.toLowerCase().includes(words));
  }
  for (const group of document.querySelectorAll(".group")) {
    group.hidden = !group.querySelector("[data-rules]:not([hidden])");
  }
  shown.value = `${rows.filter((row) => !row.hidden).length} of ${rows.length} shown`;
}

form.addEventListener("input", filter);
form.addEventListener("submit", (event) => event.preventDefault());
form.hidden = rows.length === 0;
filter();
