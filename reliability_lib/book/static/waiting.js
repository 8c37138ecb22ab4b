// What a reader sees while Python loads or works: its progress, a way to stop it, and any failure.
(() => {
  const { make, button } = workbook;

  // Says in `note` what a press will cost, until Python is there.
  let started = false;
  workbook.warn = (note, opening) => {
    if (started) return;
    note.classList.add("live-size");
    note.textContent = `${opening} Python into this page: ${workbook.size}.`;
  };
  addEventListener("python-started", () => {
    started = true;
    for (const note of document.querySelectorAll(".live-size")) note.replaceChildren();
  });

  // Does `work` with Python, which is also given a function to say what it is doing.
  // If it is `quiet`, `note` shows nothing unless Python has to be started, or fails.
  workbook.withPython = async (note, work, { quiet } = {}) => {
    const bar = make("progress", { ariaLabel: "Python's progress" });
    const words = make("span");
    const say = (text, fraction) => {
      if (!note.contains(bar))
        note.replaceChildren(bar, words, button("Stop", workbook.stopPython));
      if (words.textContent !== text) words.textContent = text;
      if (fraction === undefined) bar.removeAttribute("value");
      else bar.value = fraction;
    };
    note.className = "live-loading";
    note.replaceChildren();
    dispatchEvent(new Event("python-wanted"));
    try {
      const python = await workbook.python(say);
      if (!quiet) say("Python is working…");
      await work(python, say);
      note.replaceChildren();
    } catch (error) {
      note.classList.add("live-failed");
      note.textContent = error.message;
    }
  };

  // `action` runs on submission, once at a time.
  workbook.onSubmit = (form, action) => {
    const submit = form.querySelector("[type=submit]");
    submit.disabled = false;
    form.addEventListener("submit", async (event) => {
      event.preventDefault();
      if (submit.ariaDisabled === "true") return;
      submit.ariaDisabled = "true"; // a disabled button would lose the keyboard's focus
      await action();
      submit.ariaDisabled = "false";
    });
  };
})();
