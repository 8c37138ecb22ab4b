// Puts a cell's outputs in the page. Only the kinds that the workbook's library makes are markup.
(() => {
  const { make } = workbook;

  function element([kind, content]) {
    if (kind === "html" || kind === "explorer") {
      return make("div", { className: "output text_html", innerHTML: content });
    }
    return make("pre", { className: `output live-${kind}` }, content.replace(/\n+$/, ""));
  }

  // Returns the outputs' element, in which each explorer is already live.
  workbook.outputs = async (python, outputs) => {
    const box = make(
      "div",
      { className: "cell_output docutils container" },
      ...outputs.map(element),
    );
    for (const form of box.querySelectorAll(".live-explorer"))
      await workbook.explorer(form)(python);
    // Or the page would jump when each picture came.
    await Promise.allSettled([...box.querySelectorAll("img")].map((image) => image.decode()));
    return box;
  };
})();
