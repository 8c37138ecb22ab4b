// What all the scripts need of the page: its storage, and a short way to make an element.
(() => {
  const PREFIX = "reliability-workbook/";

  // Storage may be refused or full. Everything works without it, until the page is closed.
  function withStorage(use, otherwise) {
    try {
      return use(localStorage);
    } catch {
      return otherwise;
    }
  }

  workbook.kept = {
    get: (key) => withStorage((storage) => storage.getItem(PREFIX + key), null),
    // A value of null removes the key. Returns whether the browser took it.
    set: (key, value) =>
      withStorage((storage) => {
        if (value === null) storage.removeItem(PREFIX + key);
        else storage.setItem(PREFIX + key, value);
        return true;
      }, false),
    // `changed` is given the key's new value whenever another tab sets it.
    watch: (key, changed) =>
      addEventListener("storage", (event) => event.key === PREFIX + key && changed(event.newValue)),
    under: (folder) =>
      withStorage(Object.keys, [])
        .filter((key) => key.startsWith(PREFIX + folder))
        .map((key) => key.slice(PREFIX.length)),
  };

  workbook.make = (tag, properties = {}, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  workbook.button = (words, onclick) => workbook.make("button", { type: "button", onclick }, words);
  workbook.phone = matchMedia("(max-width: 40em)");
})();
