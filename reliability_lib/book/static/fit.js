// Shrinks an equation that is still too wide after wrapping, and marks a figure that must scroll.
(() => {
  const tooWide = (node) => node.scrollWidth > node.clientWidth + 1;

  function fit() {
    for (const equation of document.querySelectorAll("article div.math")) {
      equation.style.fontSize = "";
      for (let size = 95; size >= 55 && tooWide(equation); size -= 5) {
        equation.style.fontSize = `${size}%`;
      }
    }
    for (const plate of document.querySelectorAll(".plate")) {
      plate.classList.toggle("scrolls", tooWide(plate));
      if (tooWide(plate)) plate.tabIndex = 0;
      else plate.removeAttribute("tabindex");
    }
  }

  addEventListener("load", async () => {
    await globalThis.MathJax?.startup?.promise;
    fit();
    addEventListener("resize", fit);
  });
})();
