// Once the reader has chosen to load Python, each lesson's page starts it before it is needed.
(() => {
  const { make, kept } = workbook;
  const toolbar = document.querySelector(".live-toolbar");
  if (!toolbar) return;
  const KEY = "start-python"; // "yes" or "no", or nothing until the reader has chosen
  const choice = make("input", { type: "checkbox", checked: kept.get(KEY) === "yes" });
  let wanted = false; // whether the reader has pressed anything here that needs Python
  let started = false;

  // Besides Python, the lesson's imports and each explorer's first frame take time. No cell is run.
  async function prepare() {
    if (started || !choice.checked || document.hidden) return;
    started = true;
    try {
      const python = await workbook.python();
      await python("import_ahead", JSON.parse(toolbar.dataset.cells)[0]?.source ?? "");
      for (const form of document.querySelectorAll(".live-explorer[data-index]")) {
        if (!wanted) await workbook.frame(python, form);
      }
      toolbar.dataset.ready = "";
    } catch {
      started = false; // a press will try again, and say what is wrong
    }
  }

  choice.addEventListener("change", () => {
    kept.set(KEY, choice.checked ? "yes" : "no");
    if (!choice.checked && !wanted) workbook.stopPython();
    started = false;
    prepare();
  });
  addEventListener("python-wanted", () => {
    wanted = true;
  });
  // A press is the choice, but only if the reader lets it finish, and has never said no.
  addEventListener("python-started", () => {
    if (kept.get(KEY) === null) choice.checked = kept.set(KEY, "yes");
  });
  // To stop a cell ends Python, which the reader will soon want again.
  addEventListener("python-ended", ({ detail }) => {
    delete toolbar.dataset.ready;
    if (!detail.byReader) return;
    wanted = started = false;
    setTimeout(prepare);
  });
  addEventListener("load", prepare);
  document.addEventListener("visibilitychange", () => wanted || prepare());
  toolbar.append(make("label", {}, choice, ` Start Python when a lesson opens (${workbook.size})`));
})();
