// Every text in the data is HTML that the writer has escaped. Nothing here works out a sign.
const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const explorer = byId("explorer"), detail = byId("detail"), search = byId("search");
const table = explorer.querySelector("table"), graph = explorer.querySelector("svg");
const [heads, ...rows] = table.rows;
const parts = new Map([...explorer.querySelectorAll("[data-key]")].map((part) => [part.dataset.key, part]));
const SIGNS = new Map([[1, ["plus", "+"]], [-1, ["minus", "−"]], [null, ["unknown", "?"]], [0, ["none", "·"]]]);
const ORDER = ["increases", "likely up", "decreases", "likely down", "open", "no change"];
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1], Enter: [0, 0], " ": [0, 0] };
let chosen = rows[0].cells[1];

function clearGraph(showing) {
  explorer.dataset.showing = showing;
  graph?.querySelectorAll(".band, .badge").forEach((added) => added.remove());
  parts.forEach((part) => part.classList.remove("lit", "pressed", "proved", "plus", "minus", "unknown", "none"));
}

function lightPaths(paths, ends) {
  clearGraph("paths");
  for (const node of ends) parts.get(`node ${node}`)?.classList.add("lit");
  // Solid bands go under broken ones, so that a link on paths of both signs shows both.
  for (const [sign, ...nodes] of [...paths].sort((a, b) => (a[0] === 1) - (b[0] === 1))) {
    nodes.forEach((to, k) => {
      const from = nodes[k - 1], head = parts.get(`head ${from} ${to}`);
      parts.get(`node ${to}`)?.classList.add("lit");
      if (!head) return;
      const line = parts.get(`line ${from} ${to}`) ?? parts.get(`line ${to} ${from}`);
      const band = line.firstElementChild.cloneNode();
      band.setAttribute("class", `band ${SIGNS.get(sign)[0]}`);
      band.dataset.link = `${from} ${to}`;
      graph.firstElementChild.after(band);
      for (const part of [line, head]) part.classList.add("lit");
    });
  }
}

function showCell(i, j) {
  const cell = data.cells[i][j], row = data.rows[i], column = data.columns[j], ends = [row.node, ...column.nodes];
  const paths = cell.paths.map(([sign, ...nodes]) => {
    const [name, symbol] = SIGNS.get(sign), route = nodes.map((node) => data.names[node]).join("&nbsp;→ ");
    return `<li><button class="${name}"><b>${symbol}</b> ${route}${nodes.length > 1 ? "" : " itself"}</button></li>`;
  });
  const said = cell.said.map((text) => `<p>${data.texts[text]}</p>`);
  detail.innerHTML =
    `<h3>The response of ${row.name} to ${column.name}</h3>${said.join("")}<ul class="paths">${paths.join("")}</ul>`;
  detail.querySelectorAll("button").forEach((button, k) => {
    button.onfocus = button.onmouseenter = button.onclick = () => lightPaths([cell.paths[k]], ends);
    button.onblur = button.onmouseleave = () => lightPaths(cell.paths, ends);
  });
  lightPaths(cell.paths, ends);
}

function badge(node, text) {
  const box = node.querySelector("rect"), added = document.createElementNS(graph.namespaceURI, "text");
  added.setAttribute("class", "badge");
  added.setAttribute("x", box.x.baseVal.value + box.width.baseVal.value);
  added.setAttribute("y", box.y.baseVal.value + 0.6);
  added.dataset.of = node.dataset.key;
  added.innerHTML = text;
  graph.append(added);
}

function showPress(j) {
  clearGraph("press");
  const groups = new Map();
  data.cells.forEach((row, i) => {
    const cell = row[j], grade = data.texts[cell.grade], node = parts.get(`node ${data.rows[i].node}`);
    groups.set(grade, [...(groups.get(grade) ?? []), rows[i].cells[0].innerHTML]);
    if (!node) return;
    node.classList.add(SIGNS.get(cell.sign)[0]);
    node.classList.toggle("proved", cell.proved === 1);
    if (cell.sign !== 0) badge(node, data.texts[cell.symbol]);
  });
  for (const node of data.columns[j].nodes) parts.get(`node ${node}`)?.classList.add("pressed");
  const rank = ([grade]) => ORDER.findIndex((name) => grade.startsWith(name));
  const lists = [...groups].sort((a, b) => rank(a) - rank(b));
  detail.innerHTML =
    `<h3>Under ${data.columns[j].name}</h3>` +
    lists.map(([grade, names]) => `<p class="group"><b>${grade}:</b> ${names.join(", ")}.</p>`).join("");
}

function choose(cell) {
  const i = cell.parentElement.rowIndex - 1, j = cell.cellIndex - 1;
  if (j < 0) return;
  chosen.removeAttribute("tabindex");
  chosen.removeAttribute("aria-selected");
  table.querySelectorAll(".along").forEach((head) => head.classList.remove("along"));
  chosen = cell;
  cell.tabIndex = 0;
  cell.setAttribute("aria-selected", "true");
  for (const head of [heads.cells[j + 1], rows[i]?.cells[0]]) head?.classList.add("along");
  cell.focus({ preventScroll: true });
  // The heads stay in place, and must not cover the choice.
  table.parentElement.style.scrollPadding = `${i < 0 ? 0 : heads.offsetHeight}px 0 0 ${heads.cells[0].offsetWidth}px`;
  cell.scrollIntoView({ block: "nearest", inline: "nearest" });
  if (i < 0) showPress(j);
  else showCell(i, j);
  detail.scrollTop = 0;
}

table.onclick = (event) => {
  const cell = event.target.closest("td, th");
  if (cell) choose(cell);
};

table.onkeydown = (event) => {
  const step = STEPS[event.key];
  if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const shown = [...table.rows].filter((row) => !row.classList.contains("unmatched"));
  const next = shown[shown.indexOf(chosen.parentElement) + step[0]]?.cells[chosen.cellIndex + step[1]];
  if (next) choose(next);
};

const folded = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().trim();

search.oninput = () => {
  const words = folded(search.value), matches = (head) => folded(head.textContent).includes(words);
  const count = rows.filter((row) => matches(row.cells[0])).length;
  rows.forEach((row, i) => {
    // An input or a scenario has a column and no row, and its column is of no use if all the rows are hidden.
    row.classList.toggle("unmatched", count > 0 && !matches(row.cells[0]));
    parts.get(`node ${data.rows[i].node}`)?.classList.toggle("match", words !== "" && matches(row.cells[0]));
  });
  [...heads.cells].slice(1).forEach((head) => head.classList.toggle("match", words !== "" && matches(head)));
  const columns = heads.querySelectorAll(".match").length;
  byId("found").textContent = words && `Rows found: ${count}. Columns: ${columns}.`;
  heads.cells[1].tabIndex = chosen.parentElement.classList.contains("unmatched") || chosen === heads.cells[1] ? 0 : -1;
};

search.onkeydown = (event) => {
  if (event.key !== "Enter" || event.isComposing) return;
  const first = heads.querySelector(".match") ?? table.querySelector("tbody:has(.unmatched) tr:not(.unmatched) td");
  if (first) choose(first);
};

// Tab may arrive at a head while the search hides the chosen row.
table.addEventListener("focusin", (event) => event.target === chosen || choose(event.target));
// A large digraph is shrunk to fit, and its marks must not shrink with it.
graph?.style.setProperty("--scale", Math.max(1, graph.viewBox.baseVal.width / 110, graph.viewBox.baseVal.height / 110));
graph?.style.setProperty("--width", `${graph.getAttribute("width")}px`);
table.setAttribute("role", "grid");
chosen.tabIndex = 0;
explorer.classList.add("ready");
