// An exercise's answer box. What is typed is looked up, or passed to Python as text. It is never run.
// The feedback is Python's HTML either way, which escapes whatever it quotes.
document.querySelectorAll(".live-exercise").forEach((form) => {
  const { lesson, name } = form.dataset;
  const table = JSON.parse(form.dataset.replies);
  const input = form.querySelector("input");
  const note = form.querySelector(".live-loading");
  const feedback = form.querySelector("[role=status]");
  const key = `${lesson}/${name}`;

  input.value ||= workbook.kept.get(key) ?? "";
  if (input.value) form.closest(".live-retired")?.removeAttribute("hidden");
  input.addEventListener("input", () => {
    feedback.replaceChildren();
    workbook.kept.set(key, input.value);
  });
  workbook.kept.watch(key, (answer) => {
    input.value = answer ?? "";
    feedback.replaceChildren();
  });
  const usual = table?.words ? "One of these words" : "A plain number";
  workbook.warn(
    note,
    table ? `${usual} is checked at once. Anything else loads` : "Checking a design loads",
  );

  form.querySelector("[type=submit]").disabled = false;
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    const answer = input.value;
    feedback.innerHTML = answer.trim()
      ? (workbook.compare(table, answer) ?? "")
      : "Type an answer first.";
    if (feedback.innerHTML) {
      if (note.matches(".live-failed")) note.replaceChildren();
      return;
    }
    workbook.withPython(note, async (python) => {
      const { value } = await python("check", lesson, name, answer);
      if (answer === input.value) feedback.innerHTML = value;
    });
  });
});
