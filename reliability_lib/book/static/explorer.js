// An explorer. Python paints it, and this passes the controls' positions in and the picture out.
// The sentence is Python's HTML, which escapes whatever it quotes.
(() => {
  const { phone } = workbook;
  const PATIENCE = 1000; // milliseconds, after which a picture that lags its controls is dimmed

  // The frame of an explorer that the book was built with, or of one that a cell has shown since.
  workbook.frame = (python, form) => {
    const positions = [...form.querySelectorAll("input, select")].map(({ value }) => +value);
    const { shown, lesson, index } = form.dataset;
    const which = shown ? ["shown_frame", shown] : ["frame", lesson, +index];
    return python(...which, positions, phone.matches);
  };

  // Returns a function that makes the explorer live.
  workbook.explorer = (form) => {
    const inputs = [...form.querySelectorAll("input, select")];
    const canvas = form.querySelector("canvas");
    const sentence = form.querySelector("[role=status]");
    const note = form.querySelector(".live-loading");
    const sliders = inputs.filter((input) => input.dataset.readouts);
    const readouts = sliders.map((slider) => JSON.parse(slider.dataset.readouts));
    let painting;
    let stale;
    let lagging;

    async function paint(python) {
      const { value, image } = await workbook.frame(python, form);
      clearTimeout(lagging);
      lagging = undefined;
      if (canvas.width !== image.width || canvas.height !== image.height) {
        Object.assign(canvas, { width: image.width, height: image.height });
      }
      canvas.getContext("2d").putImageData(image, 0, 0);
      sentence.innerHTML = value;
      form.classList.remove("live-behind");
    }

    function label() {
      sliders.forEach((slider, i) => {
        slider.nextElementSibling.textContent = readouts[i][slider.value];
        slider.setAttribute("aria-valuetext", readouts[i][slider.value]);
      });
    }

    // One frame is asked for at a time. Values that came and went meanwhile are never painted.
    async function catchUp() {
      form.ariaBusy = "true";
      await workbook.withPython(
        note,
        async (python) => {
          while (stale) {
            stale = false;
            await paint(python);
          }
        },
        { quiet: true },
      );
      form.ariaBusy = "false";
      painting = undefined;
    }

    function moved() {
      label();
      stale = true;
      lagging ??= setTimeout(() => form.classList.add("live-behind"), PATIENCE);
      painting ??= catchUp();
      return painting;
    }

    for (const button of form.querySelectorAll(".live-play")) {
      const slider = button.parentElement.querySelector("input");
      let playing;
      const stop = () => {
        playing = undefined;
        button.textContent = "Play";
      };
      form.addEventListener("reset", stop);
      button.addEventListener("click", async () => {
        if (playing) return stop();
        const run = Symbol();
        playing = run;
        button.textContent = "Pause";
        while (playing === run && form.isConnected) {
          slider.value = slider.value === slider.max ? 0 : Number(slider.value) + 1;
          if (slider.value === slider.max) stop();
          await Promise.all([moved(), new Promise((done) => setTimeout(done, button.value))]);
        }
      });
    }

    form.addEventListener("input", moved);
    form.addEventListener("reset", (event) => {
      event.preventDefault(); // which would go back to where the controls started
      for (const input of inputs) input.value = input.dataset.default;
      moved();
    });
    phone.addEventListener("change", () => canvas.hidden || !form.isConnected || moved());

    async function wake(python) {
      await paint(python);
      if (!canvas.hidden) return;
      label();
      canvas.setAttribute("aria-label", form.dataset.description ?? form.querySelector("img").alt);
      const focused = form.contains(document.activeElement);
      for (const part of form.querySelectorAll("[hidden]")) part.hidden = false;
      for (const part of form.querySelectorAll(".live-start, .plate")) part.hidden = true;
      if (focused) inputs[0].focus({ preventScroll: true });
    }

    // If the reader has changed the lesson's parameters, the explorer's own cell must be run.
    workbook.onSubmit(form, () => workbook.runIfChanged(form) ?? workbook.withPython(note, wake));
    if (!form.dataset.shown) workbook.warn(note, "The first press loads");
    return wake;
  };

  document.querySelectorAll(".live-explorer").forEach(workbook.explorer);
})();
