// The review as an anywidget. `answers` goes both ways, and Python says in `outcome` what they lead to.
function render({ model, el }) {
  const review = new Review(model.get("view"), (answers) => {
    model.set("answers", { ...answers });
    model.save_changes();
  });
  function follow() {
    review.answers = { ...model.get("answers") };
    review.outcome.textContent = model.get("outcome");
    review.refresh();
  }
  model.on("change:answers", follow);
  model.on("change:outcome", follow);
  follow();
  // Or a notebook takes text between dollar signs for a formula, and keys for its own shortcuts.
  el.classList.add("owl-aic", "tex2jax_ignore", "mathjax_ignore");
  el.dataset.lmSuppressShortcuts = "true";
  el.replaceChildren(review.root);
}

export default { render };
