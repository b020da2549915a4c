// The coverage of each round, with a cursor; or a plan's coverage against its bound.

const percent = (share) => `${share >= 0.01 || !share ? (100 * share).toFixed(1) : (100 * share).toPrecision(2)} %`;

function addSvg(parent, tag, attributes, text = "") {
  const element = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.textContent = text;
  return parent.appendChild(element);
}

function drawBound(svg, coverage, bound) {
  svg.setAttribute("viewBox", "0 0 520 70");
  [["these aims", coverage, "bar"], ["upper bound", bound, "bound"]].forEach(([name, share, kind], n) => {
    const [y, width] = [8 + 30 * n, (370 * share) / (Math.max(coverage, bound) || 1)];
    addSvg(svg, "text", { x: 0, y: y + 15 }, name);
    addSvg(svg, "rect", { x: 86, y, width, height: 22, class: kind });
    addSvg(svg, "text", { x: 92 + width, y: y + 15 }, percent(share));
  });
}

/** Draws the curve, and returns the function that moves its cursor to a round. */
function drawCurve(svg, coverage, onRound) {
  const [left, right, top, bottom] = [52, 504, 10, 134];
  const last = Math.max(1, coverage.length - 1);
  const least = 100 * coverage.reduce((a, b) => Math.min(a, b));
  const most = 100 * coverage.reduce((a, b) => Math.max(a, b));
  const step = roundStep(Math.max(most - least, 0.4) / 4);
  const low = Math.max(0, Math.ceil(least / step) - 1);
  const high = Math.max(low + 1, Math.ceil(most / step));
  const x = (round) => left + ((right - left) * round) / last;
  const y = (share) => bottom - ((bottom - top) * ((100 * share) / step - low)) / (high - low);
  for (let n = low; n <= high; n++) {
    const [value, level] = [Number((n * step).toFixed(2)), y((n * step) / 100)];
    addSvg(svg, "line", { x1: left, x2: right, y1: level, y2: level, class: "grid" });
    addSvg(svg, "text", { x: left - 6, y: level + 4, "text-anchor": "end" }, `${value} %`);
  }
  for (let round = 0; round < coverage.length; round += Math.max(1, roundStep(last / 7))) {
    addSvg(svg, "text", { x: x(round), y: bottom + 16, "text-anchor": "middle" }, round);
  }
  addSvg(svg, "text", { x: (left + right) / 2, y: bottom + 32, "text-anchor": "middle" }, "round");
  const points = coverage.map((share, round) => `${x(round).toFixed(1)},${y(share).toFixed(1)}`);
  addSvg(svg, "polyline", { points: points.join(" "), class: "line" });
  const cursor = addSvg(svg, "g", { id: "cursor" });
  addSvg(cursor, "line", { y1: top, y2: bottom });
  const dot = addSvg(cursor, "circle", { r: 3.5 });
  svg.onpointerdown = svg.onpointermove = (event) => {
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    if (event.buttons === 1) onRound(((point.x - left) / (right - left)) * last);
  };
  return (round) => {
    cursor.setAttribute("transform", `translate(${x(round)})`);
    dot.setAttribute("cy", y(coverage[round] ?? coverage.at(-1)));
  };
}
