// A share in each round, with a cursor; or a plan's coverage against its bound.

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

/** Draws a few level lines around the shares, and returns the function from a share to its y. */
function drawShareAxis(svg, shares) {
  const { left, right, top, bottom } = PLOT;
  const known = shares.filter((share) => share !== null);
  const least = 100 * known.reduce((a, b) => Math.min(a, b)); // a long run has too many rounds to spread
  const most = 100 * known.reduce((a, b) => Math.max(a, b));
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

/** Labels a few times, or rounds if the rate is not known. Returns the function from a round to its x. */
function drawTimeAxis(svg, { rate, lastRound }) {
  const { left, right, bottom } = PLOT;
  const xOf = (round) => left + ((right - left) * round) / Math.max(1, lastRound); // one round needs an axis too
  const roundsPerUnit = rate ?? 1;
  const step = roundStep(Math.max(1, lastRound / 7) / roundsPerUnit);
  for (let tick = 0; tick * step * roundsPerUnit <= lastRound; tick++) {
    const x = xOf(tick * step * roundsPerUnit);
    addSvg(svg, "text", { x, y: bottom + 16, "text-anchor": "middle" }, quantity(tick * step));
  }
  addSvg(svg, "text", { x: (left + right) / 2, y: bottom + 32, "text-anchor": "middle" }, rate ? "seconds" : "round");
  return xOf;
}

/**
 * Draws the curve, with a gap wherever a share is null. A drag along it calls `onRound`.
 * Returns the function that moves its cursor to an index of `shares`.
 */
function drawCurve(svg, shares, clock, onRound) {
  const { left, right, top, bottom } = PLOT;
  const yOf = drawShareAxis(svg, shares);
  const xOfRound = drawTimeAxis(svg, clock);
  const xOf = (index) => xOfRound(clock.roundAt(index));
  const steps = shares.map((share, index) => {
    if (share === null) return "";
    const point = `${xOf(index).toFixed(1)} ${yOf(share).toFixed(1)}`;
    const startsLine = index === 0 || shares[index - 1] === null;
    return startsLine ? `M${point}h0` : `L${point}`; // h0 makes a dot of a lone point
  });
  addSvg(svg, "path", { d: steps.join(""), class: "line" });

  svg.onpointerdown = svg.onpointermove = (event) => {
    if (event.buttons !== 1) return;
    const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(svg.getScreenCTM().inverse());
    onRound(((point.x - left) / (right - left)) * clock.lastRound);
  };

  const cursor = addSvg(svg, "g", { id: "cursor" });
  addSvg(cursor, "line", { y1: top, y2: bottom });
  const dot = addSvg(cursor, "circle", {});
  return (index) => {
    const share = shares[index] ?? null;
    cursor.setAttribute("transform", `translate(${xOf(index)})`);
    dot.setAttribute("r", share === null ? 0 : 3.5);
    dot.setAttribute("cy", yOf(share ?? 0));
  };
}

/** Draws the chart of what this result is scored by, and returns the function that moves its cursor. */
function showChart({ coverage, bound, following }, clock, onRound) {
  const svg = $("curve");
  const targets = following?.curve;
  const hasTargets = targets?.present.some((count) => count > 0);
  if (hasTargets) {
    $("curve-title").textContent = "Moving targets in view";
    $("curve-meaning").textContent = "the share of those that are present";
    const shares = targets.present.map((present, index) => (present ? targets.seen[index] / present : null));
    return drawCurve(svg, shares, clock, onRound);
  }
  if (bound === null && coverage.length) return drawCurve(svg, coverage, clock, onRound);
  if (bound !== null) drawBound(svg, coverage[0], bound);
  return () => {};
}
