// The plan that the chart shows, as gantt.py lays it out, and its words for flights and times.
// Times are minutes from the chart's left edge.
const DAY = 1440;
const plan = JSON.parse(document.getElementById("plan").textContent);
const chartEnd = plan.days.length * DAY;
const isWeek = plan.lanes.next !== null;

// A lane shows one aircraft. Its bars are its flights and its marks, such as checks.
const lanes = plan.lanes.name.map((name, index) => ({
  name,
  group: plan.lanes.group[index],
  bars: [],
}));
if (isWeek) {
  for (const [index, lane] of lanes.entries()) lane.next = lanes[plan.lanes.next[index]];
}

const flights = plan.flights.name.map((name, index) => ({
  name,
  lane: lanes[plan.flights.lane[index]],
  origin: plan.stations[plan.flights.origin[index]],
  destination: plan.stations[plan.flights.destination[index]],
  departure: plan.flights.departure[index],
  block: plan.flights.block[index],
  ground: plan.flights.ground[index],
  next: plan.flights.next[index],
  profit: plan.flights.profit[index],
  shift: plan.flights.shift[index] ?? 0,
  load: plan.flights.load[index],
}));

// What runs past Sunday midnight goes on in the aircraft's next lane.
function addBar(lane, bar) {
  lane.bars.push(bar);
  if (isWeek && bar.end > chartEnd) {
    addBar(lane.next, { ...bar, start: bar.start - chartEnd, end: bar.end - chartEnd });
  }
}

for (const flight of flights) {
  addBar(flight.lane, { start: flight.departure, end: flight.departure + flight.block, flight });
}
const kindsByName = new Map(plan.kinds.map((kind) => [kind.name, kind]));
for (const [lane, start, end, style, title, kindName] of plan.marks) {
  const kind = kindsByName.get(kindName);
  addBar(lanes[lane], { start, end, mark: { start, end, style, title, kind } });
}

function clockTime(minute) {
  const ofDay = ((minute % DAY) + DAY) % DAY;
  const twoDigits = (number) => String(Math.floor(number)).padStart(2, "0");
  return `${twoDigits(ofDay / 60)}:${twoDigits(ofDay % 60)}`;
}

function dayName(minute) {
  const day = Math.floor((isWeek ? minute % chartEnd : minute) / DAY);
  if (day < 0) return "Earlier,";
  return plan.days[day] ?? "Later,";
}

function moment(minute) {
  return `${dayName(minute)} ${clockTime(minute)}`;
}

function duration(minutes) {
  return `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

// The lanes of flights that are left out have no name, and no aircraft.
function aircraftName(lane) {
  if (!lane.name) return "";
  const fleet = plan.groups[lane.group];
  return isWeek ? `${fleet}, line ${lane.name}` : `${fleet}, ${lane.name}`;
}

function describeMark(mark, lane) {
  const times = mark.start === mark.end ? [mark.start] : [mark.start, mark.end];
  return [mark.title, times.map(moment).join(" to "), aircraftName(lane)].join("\n");
}

function describeShift(minutes) {
  return `${Math.abs(minutes)} min ${minutes > 0 ? "later" : "earlier"} than scheduled`;
}

function describeLoad([seats, passengers, worth]) {
  const load = `${passengers} of ${seats} seats taken (${Math.round((100 * passengers) / seats)}%)`;
  return worth ? `${load}\nOne more seat is worth ${worth.toLocaleString("en")}` : load;
}

function describeFlight(flight, lane) {
  const leaves = `${flight.origin} ${moment(flight.departure)}`;
  const lands = `${flight.destination} ${moment(flight.departure + flight.block)}`;
  return [
    flight.name,
    `${leaves} → ${lands}`,
    ...(flight.shift ? [describeShift(flight.shift)] : []),
    `${aircraftName(lane)}; ${duration(flight.block)}`,
    ...(flight.load ? [describeLoad(flight.load)] : []),
    `${plan.profit_title}: ${flight.profit.toLocaleString("en")}`,
    flight.next ? `Then ${duration(flight.ground)} on the ground before ${flight.next}` : "",
  ].join("\n");
}
