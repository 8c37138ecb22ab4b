// Fetches one of Python's files, from a server or from the disk, and checks it.
(() => {
  const here = document.currentScript.src;
  const delivered = new Map();

  // A page on the disk may run a script, but not fetch a file.
  workbook.deliver = (name, base64) => delivered.set(name, base64);
  async function fromDisk({ name, edition }, advance) {
    const script = document.createElement("script");
    script.src = new URL(`python-from-disk/${name}.js?v=${edition}`, here);
    await new Promise((resolve, reject) => {
      script.onload = resolve;
      script.onerror = () => reject(new Error("the file is missing"));
      document.head.append(script);
    }).finally(() => script.remove());
    const text = atob(delivered.get(name));
    delivered.delete(name);
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    advance(bytes.length);
    return new Blob([bytes]);
  }

  async function fromServer({ name, edition, address, integrity }, advance, signal) {
    const from = address ?? new URL(`python/${name}?v=${edition}`, here);
    const response = await fetch(from, { signal });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    const reader = response.body.getReader();
    const chunks = [];
    for (let part = await reader.read(); !part.done; part = await reader.read()) {
      chunks.push(part.value);
      advance(part.value.length);
    }
    const content = new Blob(chunks);
    if (integrity) {
      // Checked afterwards, because a checked download shows no progress.
      const copy = URL.createObjectURL(content);
      const intact = await fetch(copy, { integrity }).then(Boolean, () => false);
      URL.revokeObjectURL(copy);
      if (!intact) throw new Error("it does not match its checksum");
    }
    return content;
  }

  // `advance` is told the size of each part that arrives.
  workbook.load = async (file, advance, signal) => {
    const get = location.protocol === "file:" && !file.address ? fromDisk : fromServer;
    try {
      return await get(file, advance, signal);
    } catch (error) {
      const [source, advice] = file.address
        ? [new URL(file.address).host, "This needs a connection to the internet."]
        : ["this book's own folder", "Is the whole book there?"];
      throw new Error(`${file.name} did not arrive from ${source} (${error.message}). ${advice}`);
    }
  };
})();
