// The coverage of each round, with a cursor; or a plan's coverage against its bound.

const PLOT = { left: 52, right: 504, top: 10, bottom: 134 }; // within the view box that report.html gives

function addSvg(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function drawBound(svg, coverage, bound) {
  svg.setAttribute("viewBox", "0 0 520 70");
  const longest = Math.max(coverage, bound) || 1;
  const drawBar = (name, share, style, y) => {
    const width = (370 * share) / longest;
    addSvg(svg, "text", { x: 0, y: y + 15 }, name);
    addSvg(svg, "rect", { x: 86, y, width, height: 22, class: style });
    addSvg(svg, "text", { x: 92 + width, y: y + 15 }, percent(share));
  };
  drawBar("these aims", coverage, "bar", 8);
  drawBar("upper bound", bound, "bound", 38);
}

/** Draws a few level lines around the coverage, and returns the function from a share to its y. */
function drawCoverageAxis(svg, coverage) {
  const { left, right, top, bottom } = PLOT;
  const least = 100 * coverage.reduce((a, b) => Math.min(a, b)); // a long run has too many rounds to spread
  const most = 100 * coverage.reduce((a, b) => Math.max(a, b));
  const step = roundStep(Math.max(most - least, 0.4) / 4); // per cent from line to line
  const firstLine = Math.max(0, Math.ceil(least / step) - 1);
  const lastLine = Math.max(firstLine + 1, Math.ceil(most / step));
  const yOf = (share) => bottom - ((bottom - top) * ((100 * share) / step - firstLine)) / (lastLine - firstLine);
  for (let line = firstLine; line <= lastLine; line++) {
    const y = yOf((line * step) / 100);
    const value = Number((line * step).toFixed(2));
    addSvg(svg, "line", { x1: left, x2: right, y1: y, y2: y, class: "grid" });
    addSvg(svg, "text", { x: left - 6, y: y + 4, "text-anchor": "end" }, `${value} %`);
  }
  return yOf;
}

/** Numbers a few rounds, and returns the function from a round to its x. */
function drawRoundAxis(svg, rounds, lastRound) {
  const { left, right, bottom } = PLOT;
  const xOf = (round) => left + ((right - left) * round) / lastRound;
  const step = Math.max(1, roundStep(lastRound / 7));
  for (let round = 0; round < rounds; round += step) {
    addSvg(svg, "text", { x: xOf(round), y: bottom + 16, "text-anchor": "middle" }, round);
  }
  addSvg(svg, "text", { x: (left + right) / 2, y: bottom + 32, "text-anchor": "middle" }, "round");
  return xOf;
}

/** Draws the curve, and returns the function that moves its cursor to a round. A drag along it calls `onRound`. */
function drawCurve(svg, coverage, onRound) {
  const { left, right, top, bottom } = PLOT;
  const lastRound = Math.max(1, coverage.length - 1); // the axis needs a length even for one round
  const yOf = drawCoverageAxis(svg, coverage);
  const xOf = drawRoundAxis(svg, coverage.length, lastRound);
  const points = coverage.map((share, round) => `${xOf(round).toFixed(1)},${yOf(share).toFixed(1)}`);
  addSvg(svg, "polyline", { points: points.join(" "), class: "line" });

  svg.onpointerdown = svg.onpointermove = (event) => {
    if (event.buttons !== 1) return;
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    onRound(((point.x - left) / (right - left)) * lastRound);
  };

  const cursor = addSvg(svg, "g", { id: "cursor" });
  addSvg(cursor, "line", { y1: top, y2: bottom });
  const dot = addSvg(cursor, "circle", { r: 3.5 });
  return (round) => {
    cursor.setAttribute("transform", `translate(${xOf(round)})`);
    dot.setAttribute("cy", yOf(coverage[round] ?? coverage.at(-1)));
  };
}
