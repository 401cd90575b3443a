// Draws the chart on its canvas. Only what is in view is drawn, so that a large plan scrolls as
// smoothly as a small one. Sizes are in pixels.
const ROW_HEIGHT = 22;
const BAR_HEIGHT = ROW_HEIGHT - 4;
const HEAD_HEIGHT = 36;
const DAY_NAMES_Y = 11;
const HOURS_Y = 27;
const LEFT_MARGIN = isWeek ? 44 : 70; // holds the lanes' names
const RIGHT_MARGIN = isWeek ? 44 : 0; // holds the names of their next lanes
const NARROWEST_TICK = 48;
const TICK_HOURS = [1, 2, 3, 6, 12];
const CHARACTER_WIDTH = { bold: 8, plain: 7, squeezed: 5 };

const FONT = "11px system-ui, sans-serif";
const INK = "#1c2530";
const SOFT = "#5a6675";
const RULE = "#d9dee5";
const WASH = "#f4f6f9";
const PAPER = "#fff";
const HOUR_RULE = "#eef1f5";
const DAY_RULE = "#aab3bf";
const FADED = 0.25; // the opacity of what a search did not match
const FLEET_COLOURS = [
  "#a8cbf0", "#f7c88d", "#a9dcb8", "#f2b3c6", "#cbbcec", "#9fdde2", "#e2d48f", "#d9bfae", "#c3ccd8",
];
const MARK_STYLES = {
  check: { colour: INK, height: 8 },
  work: { colour: "#7b3fb8", height: 12 },
  due: { colour: "#c62828", height: BAR_HEIGHT },
  left: { colour: "#ef9a9a", height: BAR_HEIGHT },
};
const KIND_HEIGHT = 16; // of a check of a longer kind, which holds its symbol and its name
const SYMBOL_WIDTH = 12;
const MOVED = { colour: "#e65100", height: 4 };

// The viewport scrolls over the extent, which is as large as the whole chart. The canvas stays put.
const viewport = document.getElementById("gantt");
const extent = document.getElementById("extent");
const canvas = extent.firstElementChild;
const pen = canvas.getContext("2d");

// What is drawn. The controls change it.
const view = {
  scale: 1, // pixels for a minute
  rows: [], // the lanes that are shown, and a heading above those of each group
  matches: null, // the set of flights that the search matched, or null with no search
  current: null, // the match that is outlined
};

function xOf(minute) {
  return LEFT_MARGIN + minute * view.scale - viewport.scrollLeft;
}

function minuteAt(x) {
  return (x - LEFT_MARGIN + viewport.scrollLeft) / view.scale;
}

function fill(colour, x, y, width, height) {
  pen.fillStyle = colour;
  pen.fillRect(x, y, width, height);
}

function write(text, x, y, { colour = INK, align = "left", bold = false, maxWidth } = {}) {
  pen.fillStyle = colour;
  pen.textAlign = align;
  pen.font = bold ? `bold ${FONT}` : FONT;
  pen.fillText(text, x, y, maxWidth);
}

function draw() {
  const width = viewport.clientWidth;
  const height = Math.min(viewport.clientHeight, extent.offsetHeight);
  clearCanvas(width, height);
  const tickHours = TICK_HOURS.find((hours) => hours * 60 * view.scale > NARROWEST_TICK) ?? 24;
  const tick = 60 * tickHours;
  for (let minute = 0; minute <= chartEnd; minute += tick) {
    fill(minute % DAY === 0 ? DAY_RULE : HOUR_RULE, xOf(minute), 0, 1, height);
  }
  const first = Math.floor(viewport.scrollTop / ROW_HEIGHT);
  const rowsInView = view.rows.slice(first, first + height / ROW_HEIGHT + 1);
  for (const [offset, row] of rowsInView.entries()) {
    const y = HEAD_HEIGHT + (first + offset) * ROW_HEIGHT - viewport.scrollTop;
    if (row.isHeading) drawHeading(row.group, y, width);
    else drawLane(row, y, width);
  }
  drawHead(width, tick, view.rows[first]);
}

function clearCanvas(width, height) {
  canvas.width = width * devicePixelRatio;
  canvas.height = height * devicePixelRatio;
  canvas.style.width = `${width}px`;
  canvas.style.height = `${height}px`;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
}

function drawHeading(group, y, width) {
  fill(WASH, 0, y + 1, width, ROW_HEIGHT - 2);
  write(plan.groups[group], 6, y + ROW_HEIGHT / 2, { bold: true });
}

function drawLane(lane, y, width) {
  const middle = y + ROW_HEIGHT / 2;
  for (const bar of lane.bars) {
    const left = xOf(Math.max(bar.start, 0));
    const length = Math.max(xOf(Math.min(bar.end, chartEnd)) - left, 1);
    const isInView = left + length >= 0 && left <= width && bar.start <= chartEnd;
    if (!isInView) continue;
    const isMatch = view.matches === null || view.matches.has(bar.flight);
    pen.globalAlpha = isMatch ? 1 : FADED;
    if (bar.mark?.kind.symbol) drawMarkOfKind(bar.mark, left, middle, length);
    else if (bar.mark) drawMark(bar.mark, left, middle, length);
    else drawFlight(bar.flight, left, middle, length);
  }
  pen.globalAlpha = 1;
  clearMargins(y, ROW_HEIGHT, width);
  writeInMargins(lane.name, isWeek ? `→ ${lane.next.name}` : "", middle, width);
}

function drawMark(mark, left, middle, length) {
  const { colour, height } = MARK_STYLES[mark.style];
  fill(colour, left, middle - height / 2, Math.max(length, 2), height);
}

// A longer kind is told by its symbol at any scale, so that nothing rests on its colour.
function drawMarkOfKind(mark, left, middle, length) {
  const { name, symbol, colour } = mark.kind;
  if (mark.style === "due") {
    drawMark(mark, left, middle, length);
    drawSymbol(symbol, MARK_STYLES.due.colour, left - SYMBOL_WIDTH / 2, middle);
    return;
  }
  const isBooked = mark.style === "work";
  const ground = isBooked ? MARK_STYLES.work.colour : colour;
  if (length < SYMBOL_WIDTH) {
    fill(ground, left, middle - MARK_STYLES.check.height / 2, length, MARK_STYLES.check.height);
    drawSymbol(symbol, ground, left + length / 2, middle);
    return;
  }
  fill(ground, left, middle - KIND_HEIGHT / 2, length, KIND_HEIGHT);
  // A check may last for weeks, so its label stands in the part that is in view.
  const from = Math.max(left, LEFT_MARGIN);
  const to = Math.min(left + length, viewport.clientWidth - RIGHT_MARGIN);
  const whole = `${symbol} ${name}${isBooked ? ", booked" : ""}`;
  const label = whole.length * CHARACTER_WIDTH.plain + 4 <= to - from ? whole : symbol;
  write(label, (from + to) / 2, middle + 0.5, { colour: PAPER, align: "center" });
}

// Its pale rim sets it off from whatever lies below.
function drawSymbol(symbol, colour, x, y) {
  pen.font = FONT;
  pen.textAlign = "center";
  pen.lineJoin = "round";
  pen.lineWidth = 3;
  pen.strokeStyle = PAPER;
  pen.strokeText(symbol, x, y + 0.5);
  write(symbol, x, y + 0.5, { colour, align: "center" });
}

function drawShift(flight, middle) {
  const from = xOf(Math.min(flight.departure, flight.departure - flight.shift));
  const length = Math.max(Math.abs(flight.shift) * view.scale, 3);
  fill(MOVED.colour, from, middle + BAR_HEIGHT / 2 - MOVED.height / 2, length, MOVED.height);
}

function drawFlight(flight, left, middle, length) {
  if (flight === view.current) fill(INK, left - 2, middle - ROW_HEIGHT / 2, length + 4, ROW_HEIGHT);
  const colour = FLEET_COLOURS[flight.lane.group % FLEET_COLOURS.length];
  fill(colour, left, middle - BAR_HEIGHT / 2, length, BAR_HEIGHT);
  if (flight.shift && !isWeek) drawShift(flight, middle);
  const label = labelThatFits(flight, length);
  if (label) {
    write(label, left + length / 2, middle + 0.5, { align: "center", maxWidth: length - 2 });
  }
}

function labelThatFits(flight, length) {
  const bothStations = `${flight.origin}–${flight.destination}`;
  if (bothStations.length * CHARACTER_WIDTH.plain + 4 <= length) return bothStations;
  if (flight.destination.length * CHARACTER_WIDTH.squeezed + 2 <= length) return flight.destination;
  return "";
}

function drawHead(width, tick, topRow) {
  fill(PAPER, 0, 0, width, HEAD_HEIGHT);
  if (tick < DAY) {
    for (let minute = 0; minute < chartEnd; minute += tick) {
      write(clockTime(minute), xOf(minute) + 2, HOURS_Y, { colour: SOFT });
    }
  }
  drawDayNames();
  clearMargins(0, HEAD_HEIGHT, width);
  if (topRow && viewport.scrollTop > 0) {
    // The heading of the top row's group has scrolled away.
    write(plan.groups[topRow.group], 4, DAY_NAMES_Y, { maxWidth: LEFT_MARGIN - 6 });
  }
  writeInMargins(isWeek ? "Line" : "Tail", "Next", HOURS_Y, width);
  fill(RULE, 0, HEAD_HEIGHT - 1, width, 1);
}

// A day's name stays at the left edge while the day scrolls by, until the next pushes it out.
function drawDayNames() {
  const nameWidth = CHARACTER_WIDTH.bold * plan.days[0].length + 6;
  const daysForEachName = isWeek ? 1 : Math.ceil(nameWidth / DAY / view.scale);
  for (let day = 0; day < plan.days.length; day += daysForEachName) {
    const wanted = Math.max(xOf(day * DAY), LEFT_MARGIN) + 2;
    const rightmost = xOf((day + daysForEachName) * DAY) - nameWidth;
    write(plan.days[day], Math.min(wanted, rightmost), DAY_NAMES_Y, { bold: true });
  }
}

function clearMargins(y, height, width) {
  fill(PAPER, 0, y, LEFT_MARGIN, height);
  fill(PAPER, width - RIGHT_MARGIN, y, RIGHT_MARGIN, height);
}

function writeInMargins(leftText, rightText, y, width) {
  write(leftText, LEFT_MARGIN - 8, y, { colour: SOFT, align: "right" });
  write(rightText, width - RIGHT_MARGIN + 5, y, { colour: SOFT });
}
