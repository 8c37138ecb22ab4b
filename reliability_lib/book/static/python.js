// The page's one Python, in a worker. Nothing is loaded until `workbook.python` is first called.
(() => {
  const total = workbook.files.reduce((sum, file) => sum + file.size, 0);
  const megabytes = (bytes) => Math.round(bytes / 1e6);
  const watchers = new Set();
  let running;
  let progress;
  let end = () => {};

  function report(text, fraction) {
    progress = [text, fraction];
    for (const watcher of watchers) watcher(...progress);
  }

  async function start() {
    if (!globalThis.WebAssembly) throw new Error("this browser has no WebAssembly.");
    const stop = new AbortController();
    let loaded = 0;
    let worker;
    let ready = false;
    // The first failure, whether of a file or of the worker, ends every wait.
    const fail = (error) => stop.abort(error);
    const unlessFailed = (promise) =>
      new Promise((resolve, reject) => {
        const ended = () => reject(stop.signal.reason);
        if (stop.signal.aborted) ended();
        stop.signal.addEventListener("abort", ended);
        promise.then(resolve, reject).then(() => stop.signal.removeEventListener("abort", ended));
      });
    stop.signal.addEventListener("abort", () => {
      worker?.terminate();
      running = undefined;
      const byReader = ready && stop.signal.reason.stopped;
      dispatchEvent(new CustomEvent("python-ended", { detail: { byReader } }));
    });
    end = fail;
    const advance = (bytes) => {
      loaded += bytes;
      if (stop.signal.aborted) return;
      if (loaded >= total) report(`Starting Python (${workbook.size} loaded)…`);
      else report(`Loading Python: ${megabytes(loaded)} of ${megabytes(total)} MB`, loaded / total);
    };
    advance(0);
    const files = new Map(
      workbook.files.map((file) => [file.name, workbook.load(file, advance, stop.signal)]),
    );
    for (const file of files.values()) file.catch(fail);
    const take = (name) => {
      const file = files.get(name);
      files.delete(name);
      return unlessFailed(file);
    };
    const ask = (...message) =>
      unlessFailed(
        new Promise((resolve, reject) => {
          const { port1, port2 } = new MessageChannel();
          port1.onmessage = ({ data }) => {
            port1.close();
            if (data.fatal) fail(new Error(`Python has crashed: ${data.error}`));
            if (data.error) reject(new Error(data.error));
            else resolve(data.result);
          };
          worker.postMessage(message, [port2]);
        }),
      );
    try {
      const scripts = [await take("pyodide.js"), "\n", await take("pyodide.asm.js")];
      const source = new Blob([...scripts, `\n;(${workbook.worker})();`], {
        type: "text/javascript",
      });
      worker = new Worker(URL.createObjectURL(source));
      worker.onerror = (event) => fail(new Error(event.message ?? "its worker did not start."));
      const wasm = await take("pyodide.asm.wasm");
      const stdlib = await take("python_stdlib.zip");
      // An iPad says that it is a Mac, but no Mac has a touch screen.
      const iPad = navigator.platform === "MacIntel" && navigator.maxTouchPoints > 0;
      await ask("start", { version: workbook.version, wasm, stdlib, iPad });
      for (const name of [...files.keys()]) await ask("install", name, await take(name));
      report(`Starting NumPy, SciPy and matplotlib (${workbook.size} loaded)…`);
      await ask("prepare");
    } catch (error) {
      fail(error);
      throw stop.signal.reason;
    }
    progress = undefined;
    ready = true;
    dispatchEvent(new Event("python-started"));
    return (...values) => ask("call", ...values);
  }

  workbook.size = `${megabytes(total)} MB`;

  // Gives a function that calls live.py. Until then, `watcher` is told the progress.
  workbook.python = async (watcher = () => {}) => {
    running ??= start();
    watchers.add(watcher);
    if (progress) watcher(...progress);
    try {
      return await running;
    } catch (error) {
      if (error.stopped) throw error;
      throw new Error(`Python could not be started: ${error.message} The rest of the page works.`);
    } finally {
      watchers.delete(watcher);
    }
  };

  // A worker cannot be interrupted without special headers from the host, so it is ended.
  workbook.stopPython = () => {
    const words = "Stopped. Python has forgotten what it ran, but your edits are kept.";
    end(Object.assign(new Error(words), { stopped: true }));
  };
})();
