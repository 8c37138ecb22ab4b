// Looks an answer up in the table of replies that Python made when the book was built.
// It gives undefined for an answer in any unusual form, which is then Python's to read.
(() => {
  const LONGEST = 40; // characters
  const NUMBER = /^([+-]?\d*\.?\d+)(?: ?(?:e|[x×*] ?10 ?\^) ?([+-]?\d\d?))?$/;
  // A comma is a decimal one, unless it could part thousands, as in 24,200.
  const COMMA = /^(?![+-]?[1-9]\d{0,2},\d{3}(?!\d))([+-]?\d+),(?=\d)/;

  // As `answers.plain` does, but only for the signs and the full-width forms that keyboards give.
  const plain = (text) =>
    text
      .replace(/[a-zａ-ｚ][²³]|[！-～\u3000]/g, (wide) => wide.normalize("NFKC"))
      .replace("−", "-")
      .toLowerCase()
      .replace(/^ +| +$/g, "");

  workbook.compare = (table, answer) => {
    if (!table || answer.length > LONGEST) return;
    let text = plain(answer);
    if (table.words) {
      const word = text.replace(/^["']|["']$/g, "");
      return Object.hasOwn(table.words, word) ? table.words[word] : undefined;
    }
    if (table.unit && text.endsWith(table.unit)) text = plain(text.slice(0, -table.unit.length));
    const [, figures, power] = NUMBER.exec(text.replace(COMMA, "$1.")) ?? [];
    if (!figures) return;
    let digits = figures.replace(/\D/g, "").replace(/^0+/, "");
    // The last zeros of a whole number may be padding.
    if (!power && !figures.includes(".")) digits = digits.replace(/0+$/, "");
    const value = Number(`${figures}e${power ?? 0}`);
    const stretch = table.lengths[(digits.length || 1) - 1]?.findLast(([from]) => from <= value);
    return stretch && table.replies[stretch[1]];
  };
})();
