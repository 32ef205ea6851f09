// The index: searches, filters and sorts the list of shipments. Only some rows are laid out, so it opens at once.

const SERVICE_COLUMN = 4;

function startIndexPage() {
  const [list, search, filter, more, count] = ["shipments", "search", "filter", "more", "count"].map((id) => document.getElementById(id));
  const rows = [...list.tBodies[0].rows];
  let shown = +more.dataset.rows;
  const refresh = (most = +more.dataset.rows) => {
    const matches = rows.filter(rowTest(search.value, filter.value));
    const visible = new Set(matches.slice(0, (shown = most)));
    for (const row of rows) if (row.hidden === visible.has(row)) row.hidden = !row.hidden;
    more.hidden = matches.length <= shown;
    count.textContent = `Showing ${visible.size.toLocaleString("en")} of ${counted(matches.length, "shipment")}`;
  };
  search.addEventListener("input", () => refresh());
  filter.addEventListener("change", () => refresh());
  more.addEventListener("click", () => refresh(shown * 4));
  addEventListener("beforeprint", () => refresh(rows.length));
  addEventListener("pageshow", () => refresh(shown));
  for (const heading of list.tHead.rows[0].cells) {
    heading.addEventListener("click", () => {
      sortRows(rows, heading);
      const sorted = document.createDocumentFragment();
      for (const row of rows) sorted.append(row);
      list.tBodies[0].append(sorted);
      refresh(shown);
    });
  }
  for (const name of ["lane", "ready"]) list.classList.toggle(`no-${name}`, !rows.some((row) => row.querySelector(`.${name}`).textContent.trim()));
  refresh();
}

function rowTest(query, only) {
  const words = query.toLowerCase().split(/\s+/).filter(Boolean);
  const isKept = (row) => only === "all"
    || (only === "flagged" ? row.classList.contains("flagged") : row.cells[SERVICE_COLUMN].textContent.trim() === only.slice(1).trim());
  return (row) => isKept(row) && words.every((word) => `${row.textContent} ${row.title}`.toLowerCase().includes(word));
}

// Figures start with the greatest, text with A. Empty cells come last either way.
function sortRows(rows, heading) {
  const isFigure = heading.classList.contains("n");
  const rising = heading.ariaSort ? heading.ariaSort === "descending" : !isFigure;
  for (const other of heading.parentNode.cells) other.ariaSort = null;
  heading.ariaSort = rising ? "ascending" : "descending";
  const keyOf = (cell) => cell.dataset.value ?? (isFigure ? cell.textContent.replace(/[,%\s]/g, "") : cell.textContent.trim());
  const keys = new Map(rows.map((row) => [row, keyOf(row.cells[heading.cellIndex])]));
  const compare = isFigure ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  rows.sort((a, b) => !keys.get(a) - !keys.get(b) || (rising ? 1 : -1) * compare(keys.get(a), keys.get(b)));
}

addEventListener("DOMContentLoaded", () => document.getElementById("overview") && startIndexPage());
