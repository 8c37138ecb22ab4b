// The page's cells: which of them a press must run, and which outputs an edit has outdated.
(() => {
  const { make, button, kept } = workbook;
  const toolbar = document.querySelector(".live-toolbar");
  if (!toolbar) return;
  const folder = `${toolbar.dataset.lesson}/code/`;
  const cells = []; // the lesson's, in order, and then the scratch cells
  const topNote = make("div", { className: "live-loading", ariaLive: "polite" }); // for "Run all"
  let queue = Promise.resolve();

  const above = (cell) => cells.slice(0, cell.place);
  const isEdited = (cell) => cell.source() !== cell.original;
  // Every cell's code as it stands. A run keeps to what it began with, whatever is typed meanwhile.
  const snapshot = () => new Map(cells.map((cell) => [cell, cell.source()]));
  // The edits that a cell's output depends on. A saved output depends on none.
  const edits = (cell, code) =>
    [...above(cell), cell]
      .filter((one) => code.get(one) !== one.original)
      .map((one) => `${one.place}\0${code.get(one)}\0`)
      .join("");

  function flagOutdated() {
    const code = snapshot();
    for (const cell of cells) {
      const outdated = cell.shownFor !== edits(cell, code) && cell.output.childElementCount > 0;
      cell.output.classList.toggle("live-outdated", outdated);
      cell.flag.hidden = !outdated;
    }
  }

  function clearFailures() {
    for (const one of [topNote, ...cells.map((cell) => cell.note)]) {
      if (one.matches(".live-failed")) one.replaceChildren();
    }
  }

  function display(cell, output, shownFor) {
    const focused = [cell.output, cell.flag].some((part) => part.contains(document.activeElement));
    cell.output.replaceWith(output);
    Object.assign(cell, { output, shownFor });
    flagOutdated();
    if (focused) cell.box.querySelector("input, textarea, button")?.focus({ preventScroll: true });
    dispatchEvent(new Event("resize")); // so that a wide figure is marked as one that scrolls
  }

  // Returns whether the cell ran without an error.
  async function execute(python, cell, code) {
    const basis = edits(cell, code);
    if (!cell.scratch) for (const later of cells.slice(cell.place)) later.ranFor = undefined;
    const { value } = await python("run", cell.name, code.get(cell), cell.place, cell.scratch);
    const outputs = JSON.parse(value);
    display(cell, await workbook.outputs(python, outputs), basis);
    if (outputs.some(([kind]) => kind === "error")) return false;
    cell.ranFor = basis;
    return true;
  }

  // Runs those of `wanted` that are due, and returns the one that failed, if one did.
  async function executeAll(python, say, wanted, code) {
    for (const [i, cell] of wanted.entries()) {
      say(`Running the cells above: ${i + 1} of ${wanted.length}`, i / wanted.length);
      // A cell that only shows an explorer defines nothing, so it is run only to follow an edit.
      const isDue = (cell.editor ? cell.ranFor : cell.shownFor) !== edits(cell, code);
      if (isDue && !(await execute(python, cell, code))) return cell;
    }
  }

  // Runs the cells above `cell` that have not yet run, and then `cell`. Runs take their turns.
  function run(cell, note = cell.note) {
    // A second press counts only if there has been an edit since the first.
    const asked = edits(cell, snapshot());
    if (cell.asked === asked) return queue;
    cell.asked = asked;
    clearFailures();
    cell.box.ariaBusy = "true";
    let failed;
    const before = queue;
    queue = workbook.withPython(note, async (python, say) => {
      await before;
      const [code, wanted] = [snapshot(), above(cell)];
      // Most sums need only the lesson's imports, and should not wait for the whole lesson.
      const texts = [cell, ...wanted.slice(1)].map((one) => code.get(one));
      if (cell.scratch && !(await python("needs", ...texts)).value) wanted.splice(1);
      failed = await executeAll(python, say, wanted, code);
      say("Running…");
      if (!failed) await execute(python, cell, code);
    });
    return queue.then(() => {
      if (cell.asked !== asked) return;
      cell.asked = undefined;
      cell.box.ariaBusy = "false";
      if (!failed) return;
      const go = () => failed.output.scrollIntoView({ block: "center" });
      note.classList.add("live-failed");
      note.append(
        `Cell ${failed.name} has an error, so the run ended there.`,
        button("Show it", go),
      );
    });
  }

  function add(box, about) {
    const cell = { box, shownFor: "", note: make("div", { className: "live-loading" }), ...about };
    cell.note.ariaLive = "polite";
    cell.saved = box.querySelector(":scope > .cell_output") ?? box.appendChild(make("div"));
    cell.output = cell.saved;
    const again = button("Run it again", () => run(cell));
    cell.flag = make("div", { className: "live-flag" }, "This output is out of date.", again);
    const code = box.querySelector(":scope > .cell_input");
    if (code || cell.scratch) {
      cell.editor = workbook.editor({
        ...about,
        code,
        name: `${cell.scratch ? "scratch cell" : "cell"} ${cell.name}`,
        opener: cell.scratch ? "Scratch cell" : "Edit",
        run: () => run(cell),
        opened: () => workbook.warn(cell.note, "The first run loads"),
        changed() {
          clearFailures();
          flagOutdated();
        },
        wasReset: () => display(cell, cell.saved, ""),
      });
      cell.output.before(cell.editor.element);
    }
    cell.source = cell.editor?.source ?? (() => cell.original);
    cell.output.before(cell.note, cell.flag);
    cells.push(cell);
  }

  JSON.parse(toolbar.dataset.cells).forEach(({ id, source }, place) => {
    const box = document.querySelector(`.tag_code-${place}`) ?? make("div");
    add(box, { key: folder + id, original: source, name: `${place + 1}`, place, scratch: false });
  });
  const lesson = [...cells];
  document.querySelectorAll(".live-exercise").forEach((form, i) => {
    const isAbove = ({ box }) =>
      box.compareDocumentPosition(form) === Node.DOCUMENT_POSITION_FOLLOWING;
    const box = make("div", { className: "live-scratch" });
    form.before(box);
    const key = `${folder}scratch-${form.dataset.name}`;
    const place = lesson.findLastIndex(isAbove) + 1;
    add(box, { key, original: "", name: `S${i + 1}`, place, scratch: true });
    if (kept.get(key)) form.closest(".live-retired")?.removeAttribute("hidden");
  });
  flagOutdated();

  // An explorer follows the lesson's parameters, so after a change to those its cell is run.
  workbook.runIfChanged = (form) => {
    const cell = lesson.find(({ box }) => box.contains(form));
    const changed = (one) => one.box.matches(".tag_parameters") && isEdited(one);
    return cell && above(cell).some(changed) ? run(cell) : undefined;
  };

  function forget() {
    for (const cell of cells) {
      cell.ranFor = undefined;
      if (cell.output.querySelector("[data-shown]")) cell.shownFor = undefined;
    }
    flagOutdated();
  }
  addEventListener("python-ended", forget);

  function runAll() {
    for (const cell of lesson) cell.ranFor = undefined;
    run(lesson.at(-1), topNote);
  }

  function resetAll() {
    if (lesson.some(isEdited) && !confirm("Undo your edits to this lesson's cells?")) return;
    workbook.stopPython();
    for (const cell of lesson) {
      if (cell.editor) cell.editor.restore();
      else display(cell, cell.saved, "");
    }
  }

  toolbar.append(button("Run all", runAll), button("Reset all", resetAll));
  toolbar.after(topNote);

  // An edit may be of a cell that a later edition has dropped. The reader can still copy it.
  const strays = kept.under(folder).filter((key) => !cells.some((cell) => cell.key === key));
  for (const key of strays) {
    const summary = make("summary", {}, "Your edit of a cell that this edition no longer has");
    const stray = make(
      "details",
      { className: "live-stray" },
      summary,
      make("pre", {}, kept.get(key)),
    );
    stray.append(button("Discard it", () => kept.set(key, null) && stray.remove()));
    topNote.after(stray);
  }
})();
