// Draws each chart of the page from the JSON that it holds.
const COLOURS = [
  "#1f66b3", "#e07b00", "#2a8c55", "#c23b6b", "#7852b8", "#0e9aa7", "#8a6d1d", "#667085",
];

function drawChart(element) {
  const { data, layout } = JSON.parse(element.firstElementChild.textContent);
  for (const trace of data) {
    if ("colour" in trace) trace.line.color = COLOURS[trace.colour % COLOURS.length];
  }
  if (layout.yaxis.title.text === "cost") layout.yaxis.tickformat = ",.0f";
  const look = {
    colorway: COLOURS,
    legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
    margin: { l: 10, r: 10, t: 10, b: 10 },
    font: { family: "system-ui, sans-serif" },
  };
  const options = { responsive: true, displayModeBar: false };
  Plotly.newPlot(element, data, { ...look, ...layout }, options);
}

document.querySelectorAll(".chart").forEach(drawChart);
