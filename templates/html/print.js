"use strict";
// Paper does not scroll, so a matrix that is too wide is printed in parts, each with the names of the rows.
const PAPER = 660; // pixels across A4 or US Letter, within the margins

function partsOf(whole) {
  const copy = whole.cloneNode(true), ruler = document.createElement("div");
  ruler.className = "ruler";
  ruler.append(copy);
  document.body.append(ruler);
  const [names, ...widths] = [...copy.rows[0].cells].map((head) => head.getBoundingClientRect().width);
  ruler.remove();
  const starts = [];
  let room = 0;
  widths.forEach((width, k) => {
    if (width > room) {
      starts.push(k + 1);
      room = PAPER - names;
    }
    room -= width;
  });
  if (starts.length < 2) return [];
  return starts.map((start, k) => {
    const part = whole.cloneNode(), sections = [part.createTHead(), part.createTBody()];
    part.classList.add("part");
    for (const row of whole.rows) {
      const cells = [row.cells[0], ...[...row.cells].slice(start, starts[k + 1])];
      sections[Math.min(row.rowIndex, 1)].insertRow().append(...cells.map((cell) => cell.cloneNode(true)));
    }
    return part;
  });
}

addEventListener("beforeprint", () => {
  for (const whole of document.querySelectorAll(".matrix:only-child")) whole.after(...partsOf(whole));
});
addEventListener("afterprint", () => document.querySelectorAll(".part").forEach((part) => part.remove()));
