// Filters and sorts the table of runs.
const searchBox = document.getElementById("search");
const statusMenu = document.getElementById("status");
const table = document.getElementById("runs");
const body = table.querySelector("tbody");
const headings = table.querySelectorAll("th");
const rows = [...body.rows];

function filter() {
  const words = searchBox.value.toLowerCase().split(/\s+/);
  for (const row of rows) {
    const [run, status] = row.cells;
    const hasWords = words.every((word) => run.textContent.toLowerCase().includes(word));
    const hasStatus = statusMenu.value === "" || statusMenu.value === status.textContent;
    row.hidden = !(hasWords && hasStatus);
  }
  const shown = rows.filter((row) => !row.hidden);
  document.getElementById("count").textContent = `${shown.length} of ${rows.length} runs`;
}

function sortKey(cell) {
  return cell.dataset.value ? Number(cell.dataset.value) : cell.textContent;
}

function compareCells(one, other) {
  if (sortKey(one) === sortKey(other)) return 0;
  return sortKey(one) < sortKey(other) ? -1 : 1;
}

// A second click on a heading turns the order round.
function sortBy(heading) {
  const descending = heading.ariaSort === "ascending";
  for (const other of headings) other.ariaSort = null;
  heading.ariaSort = descending ? "descending" : "ascending";
  const column = heading.cellIndex;
  const direction = descending ? -1 : 1;
  rows.sort((one, other) => direction * compareCells(one.cells[column], other.cells[column]));
  body.append(...rows);
}

searchBox.oninput = filter;
statusMenu.oninput = filter;
for (const heading of headings) heading.onclick = () => sortBy(heading);
filter();
