// Run a Python script under Pyodide, with the packages unpacked as the book's worker does it:
//     node under_pyodide.cjs PYODIDE_FOLDER WORKBOOK_FOLDER SCRIPT PACKAGE_FILE...
const { readFileSync } = require("node:fs");
const { join } = require("node:path");

const [folder, workbook, script, ...archives] = process.argv.slice(2);

async function main() {
  const { loadPyodide } = require(join(folder, "pyodide.js"));
  const env = { PYTHONOPTIMIZE: "2", PYTHONDONTWRITEBYTECODE: "1" };
  const pyodide = await loadPyodide({ indexURL: folder, env });
  const packages = pyodide.runPython("import site; site.getsitepackages()[0]");
  const content = (name) => new Uint8Array(readFileSync(join(folder, name)));
  for (const name of archives) {
    const shared = name.startsWith("openblas");
    pyodide.unpackArchive(content(name), "zip", { extractDir: shared ? "/usr/lib" : packages });
    if (shared) await pyodide._api.loadDynlib("/usr/lib/libopenblas.so", true);
  }
  pyodide.mountNodeFS("/workbook", workbook);
  pyodide.runPython(script);
}

main().catch((error) => {
  console.error(error.message);
  process.exit(1);
});
