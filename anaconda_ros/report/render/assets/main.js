// Connects the panels, the map, the curve and the tables to the slider and the selection. page_data.py describes the data.

const REPLAY_MS = 12000; // for the whole replay, as far as the two limits below allow
const LEAST_FRAME_MS = 60;
const MOST_FRAME_MS = 400;

const data = JSON.parse($("data").textContent);
const cameras = data.cameras.map(([id, label, moves, viewStatus, fixed]) => ({ id, label, moves, viewStatus, fixed }));
const keptFrames = data.frames.map(([number, packedViews], n) => ({
  number,
  packedViews,
  packedTargets: data.following?.targets[n] ?? [],
}));
const isPlan = data.bound !== null;
const slider = $("slider");

let round = null; // the one shown
let selected = null; // a camera's index
let playTimer = null;
let moveCursor = () => {};

/** A frame's round: each camera's view by its index, and the targets that they see. */
function unpackRound({ number, packedViews, packedTargets }) {
  const views = new Map();
  const targets = new Set();
  for (const [viewIndex, ...heard] of packedViews) {
    const [camera, x, y, outlineIndex, targetsSeen, action, ...aim] = data.views[viewIndex];
    const [pan, tilt, zoom, preset, bearing, point, ranges] = aim;
    views.set(camera, { camera, x, y, outlineIndex, action, pan, tilt, zoom, preset, bearing, point, ranges, heard });
    for (const target of targetsSeen) targets.add(target);
  }
  const movingTargets = [];
  const [cornerX, cornerY] = data.corner;
  for (let n = 0; n < packedTargets.length; n += 3) {
    const [east, north, seen] = packedTargets.slice(n, n + 3);
    movingTargets.push({ x: cornerX + east * data.unit, y: cornerY + north * data.unit, seen: seen === 1 });
  }
  return { number, views, targets, movingTargets };
}

function select(camera) {
  selected = camera;
  map.spot = null;
  map.show(round, selected);
  table.show(round, selected);
}

function statusText() {
  const words = [];
  const share = data.coverage[round.number]; // there is none if no round was completed
  if (share !== undefined) words.push(isPlan ? "planned" : `round ${round.number}`, `${percent(share)} covered`);
  if (data.targets.length) words.push(`${round.targets.size} of ${data.targets.length} targets`);
  const moving = round.movingTargets;
  if (moving.length) words.push(`${moving.filter(({ seen }) => seen).length} of ${moving.length} in view`);
  return words.join(" · ");
}

function showFrame(index) {
  slider.value = index;
  round = unpackRound(keptFrames[index]);
  $("status").textContent = statusText();
  slider.setAttribute("aria-valuetext", $("status").textContent);
  moveCursor(round.number);
  $("marks").hidden = index < keptFrames.length - 1;
  select(selected);
}

function pause() {
  clearTimeout(playTimer);
  playTimer = null;
  $("play").textContent = "Play";
}

function playFrom(index) {
  showFrame(index);
  if (index === keptFrames.length - 1) return pause();
  $("play").textContent = "Pause";
  const wait = clamp(REPLAY_MS / keptFrames.length, LEAST_FRAME_MS, MOST_FRAME_MS);
  playTimer = setTimeout(() => playFrom(index + 1), wait);
}

/** Show the kept round that is nearest to this number. */
function seek(number) {
  const distances = keptFrames.map((frame) => Math.abs(frame.number - number));
  pause();
  showFrame(distances.indexOf(Math.min(...distances)));
}

/** The answers are about the last round, so a click on one goes there. */
function goToMap() {
  pause();
  showFrame(keptFrames.length - 1);
  $("site").scrollIntoView();
}

function goToSpot(index) {
  goToMap();
  select(null);
  map.revealSpot(index);
}

function goToCamera(camera) {
  goToMap();
  select(camera);
  table.reveal(camera);
  map.reveal(round.views.get(camera));
}

function showFactsAndNotes() {
  for (const [name, value] of data.facts) {
    const fact = addText($("facts"), "div");
    addText(fact, "dt", name);
    addText(fact, "dd", value);
  }
  for (const note of data.notes) addText($("notes"), "li", note);
  $("note-count").textContent = data.notes.length;
}

/** Hide the notes, and each entry of the legend, if this report has no such thing. */
function hideWhatIsAbsent() {
  const heardAnyone = ([, ...heard]) => heard.length > 0;
  const hasLinks = keptFrames.some((frame) => frame.packedViews.some(heardAnyone));
  const { density, zones } = data.answers;
  const has = {
    links: hasLinks,
    tour: data.tour !== null,
    scores: data.tour !== null || [...$("scores").children].some((card) => !card.hidden),
    following: data.following !== null,
    heat: map.heat !== null,
    bands: density !== null,
    coarser: density?.bands[0].area > 0,
    unknown: density?.unknown.share > 0,
    obstacles: map.highObstacles.length > 0,
    low: map.lowObstacles.length > 0,
    zones: zones.some((zone) => !zone.private),
    private: zones.some((zone) => zone.private),
  };
  for (const element of document.querySelectorAll("[data-needs]")) {
    const needs = element.dataset.needs;
    element.hidden = !(has[needs] ?? data[needs].length > 0);
  }
}

function showChosenLayers() {
  $("legend").classList.toggle("with-heat", $("heat").checked);
  $("legend").classList.toggle("with-bands", $("bands").checked);
  map.redraw();
}

/** For printing, resize the map to fit the paper, and show the last round, which the answers are about. */
function layOutForPaper(onPaper) {
  if (onPaper) {
    pause();
    showFrame(keptFrames.length - 1);
  }
  document.body.classList.toggle("on-paper", onPaper);
  map.resize();
}

function setUpControls() {
  slider.max = keptFrames.length - 1;
  slider.hidden = $("play").hidden = keptFrames.length < 2;
  slider.oninput = () => {
    pause();
    showFrame(slider.valueAsNumber);
  };
  $("play").onclick = () => {
    if (playTimer) pause();
    else playFrom((slider.valueAsNumber + 1) % keptFrames.length); // from the start, if it is at the end
  };
  $("links").checked = keptFrames.at(-1).packedViews.length < LARGE_FLEET && !map.heat;
  $("links").onchange = () => map.redraw();
  $("heat").checked = map.heat !== null && !data.following;
  $("bands").checked = data.answers.density !== null && !map.heat && !data.following;
  $("bands").onchange = $("heat").onchange = showChosenLayers;
  showChosenLayers();
  setUpParts(data.parts, map.viewport);
  addEventListener("beforeprint", () => layOutForPaper(true));
  addEventListener("afterprint", () => layOutForPaper(false));
}

const map = new SiteMap(data, cameras, (camera) => {
  select(camera);
  if (camera !== null) table.reveal(camera);
});
const table = new CameraTable(cameras, (camera) => {
  select(camera);
  if (round.views.has(camera)) map.reveal(round.views.get(camera));
});

const lastRound = unpackRound(keptFrames.at(-1));
showPanels(data, { cameras, lastRound, goToSpot, goToCamera });
showAims(cameras, lastRound, data);
showFactsAndNotes();
hideWhatIsAbsent();
if (isPlan) drawBound($("curve"), data.coverage[0], data.bound);
else if (data.coverage.length) moveCursor = drawCurve($("curve"), data.coverage, seek);
setUpControls();
showFrame(keptFrames.length - 1);
