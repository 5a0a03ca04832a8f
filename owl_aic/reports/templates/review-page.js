// The review of `view` takes the place of the examples that the page shows without a script.
let unsaved = false;
const review = new Review(view, () => (unsaved = true));
review.download.addEventListener("click", () => (unsaved = false));
review.outcome.textContent =
  `Your answers change nothing until you download them and repair again with --decisions ${review.view.file}. ` +
  "That run also checks what waivers and values lead to.";
document.querySelector(".conflicts").replaceChildren(review.root);
addEventListener("beforeunload", (event) => unsaved && event.preventDefault());
