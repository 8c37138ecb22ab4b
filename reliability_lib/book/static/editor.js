// A cell's editor: a plain text area with its buttons. It keeps an edit in the browser's storage.
(() => {
  const { make, button, kept } = workbook;

  // The next line begins under this one, or further in after a colon.
  function indent(event) {
    const { value, selectionStart } = event.target;
    const line = value.slice(0, selectionStart).split("\n").pop();
    const spaces = /^ */.exec(line)[0] + (/:\s*$/.test(line) ? "    " : "");
    if (event.inputType !== "insertLineBreak" || !spaces) return;
    // This old command is the only way to type into a text area that keeps its Undo.
    if (document.execCommand("insertText", false, `\n${spaces}`)) event.preventDefault();
  }

  // `code` is the cell's highlighted code, which shows until the editor is opened.
  // Returns the editor's `element`, and its `source` as it now stands.
  workbook.editor = ({ key, original, code, name, opener, run, opened, changed, wasReset }) => {
    const area = make("textarea", {
      ariaLabel: `Code of ${name}`,
      spellcheck: false,
      rows: 2,
      wrap: "soft",
    });
    for (const help of ["autocapitalize", "autocorrect", "autocomplete"]) {
      area.setAttribute(help, "off");
    }
    area.value = kept.get(key) ?? original;
    let undone = kept.get(`undone/${key}`); // the edit that Reset took away, if nothing has followed
    const reset = button("", () => (undone === null ? restore() : edited(undone)));
    const open = button(opener, () => {
      show();
      area.focus();
    });
    const hint = make("span", { className: "live-keys" }, `Shift+Enter runs ${name}.`);
    const unkept = make("span", { hidden: true }, "This browser will not keep your edit.");
    const tools = make("div", { className: "live-tools" }, open);
    const element = make("div", { className: "live-editor" }, tools);

    function fit() {
      const { scrollY } = window;
      area.style.height = "auto";
      area.style.height = `${area.scrollHeight + 2}px`;
      scrollTo({ top: scrollY, behavior: "instant" });
    }

    function show() {
      if (area.isConnected) return fit();
      if (code) code.hidden = true;
      element.prepend(area);
      tools.replaceChildren(button("Run", run), reset, hint, unkept);
      fit();
      opened();
    }

    function label() {
      reset.textContent = undone === null ? "Reset" : "Undo the reset";
    }

    function edited(source, taken = null) {
      if (area.value !== source) area.value = source;
      undone = taken;
      kept.set(`undone/${key}`, undone);
      unkept.hidden = kept.set(key, source === original ? null : source);
      label();
      if (area.isConnected) fit();
      changed();
    }

    function restore() {
      edited(original, area.value === original ? undone : area.value);
      wasReset();
    }

    label();
    // Or the first key in this tab would write over what was typed in the other.
    kept.watch(key, (source) => {
      area.value = source ?? original;
      undone = kept.get(`undone/${key}`);
      label();
      show();
      changed();
    });
    area.addEventListener("input", () => edited(area.value));
    area.addEventListener("beforeinput", indent);
    area.addEventListener("keydown", (event) => {
      if (event.key !== "Enter" || !event.shiftKey || event.isComposing) return;
      event.preventDefault();
      run();
    });
    let width = innerWidth; // a phone's keyboard changes only the height
    addEventListener("resize", () => {
      if (area.isConnected && width !== innerWidth) fit();
      width = innerWidth;
    });
    if (area.value !== original) queueMicrotask(show); // once it is in the page, and has a size
    return { element, restore, source: () => area.value };
  };
})();
