// The worker that runs Python. A page on the disk cannot start a worker from a file, so python.js
// starts this function from its text, after Pyodide's own two scripts. It can use nothing outside.
workbook.worker = () => {
  // The page has done all the loading, so Pyodide's requests are answered from memory.
  const served = {};
  self.fetch = async (address) => {
    const content = served[String(address).split("/").pop()];
    if (!content) throw new TypeError("the book's Python does not use the network");
    return new Response(content, { headers: { "Content-Type": "application/wasm" } });
  };
  const openblas = {
    name: "openblas",
    file_name: "openblas.zip",
    install_dir: "dynlib",
    package_type: "shared_library",
    sha256: "00", // it must be there, but the file has been checked already
    depends: [],
    imports: [],
  };

  let pyodide;
  let packages;
  let call;
  const tasks = {
    async start({ version, wasm, stdlib, iPad }) {
      // Pyodide 0.27.7 avoids a crash on an iPad only if it sees that name here (its issue 5670).
      if (iPad) Object.defineProperty(navigator, "platform", { value: "iPad" });
      served["pyodide.asm.wasm"] = wasm;
      served["python_stdlib.zip"] = stdlib;
      served["pyodide-lock.json"] = JSON.stringify({ info: { version }, packages: { openblas } });
      // Leaving out docstrings spares SciPy and matplotlib much of their work on import.
      const env = { PYTHONOPTIMIZE: "2" };
      pyodide = await loadPyodide({ indexURL: "https://workbook.invalid/", env });
      packages = pyodide.runPython("import site; site.getsitepackages()[0]");
    },
    // loadPackage would link all of SciPy's 110 extensions. Unpacked, each is linked on import.
    async install(name, content) {
      if (name.startsWith(openblas.name)) {
        served[openblas.file_name] = content;
        const loaded = await pyodide.loadPackage(openblas.name, { messageCallback() {} });
        if (!loaded.length) throw new Error(`${name} could not be linked.`);
      } else pyodide.unpackArchive(await content.arrayBuffer(), "zip", { extractDir: packages });
    },
    prepare() {
      const path = `${packages}/reliability_lib/book/prelude.py`;
      pyodide.runPython(pyodide.FS.readFile(path, { encoding: "utf8" }));
      call = pyodide.pyimport("reliability_lib.book.live")._call;
    },
    // What the reader typed is only ever an argument.
    call(...values) {
      const reply = call(...values);
      const [value, pixels, width] = reply;
      const buffer = pixels?.getBuffer("u8clamped");
      const image = buffer && new ImageData(buffer.data.slice(), width);
      buffer?.release();
      pixels?.destroy();
      reply.destroy();
      return { value, image };
    },
  };

  self.onmessage = async ({ data: [task, ...values], ports: [port] }) => {
    try {
      const result = await tasks[task](...values);
      port.postMessage({ result }, result?.image ? [result.image.data.buffer] : []);
    } catch (error) {
      const lines = String(error.message).trim().split("\n");
      port.postMessage({
        error: lines.pop().replace(/^LookupError: /, "") || "it failed.",
        fatal: error.pyodide_fatal_error,
      });
    }
  };
};
