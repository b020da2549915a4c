// Ties the map, the curve and the table to the slider and to the selected camera. page_data.py describes the data.

const REPLAY_MS = 12000; // for all frames, if each can then be shown for neither too short nor too long
const LEAST_FRAME_MS = 60;
const MOST_FRAME_MS = 400;

const data = JSON.parse($("data").textContent);
const cameras = data.cameras.map(([id, label, moves, trust]) => ({ id, label, moves, trust }));
const keptFrames = data.frames.map(([number, packedViews]) => ({ number, packedViews }));
const isPlan = data.bound !== null;
const slider = $("slider");

let round = null; // the one shown
let selected = null; // a camera's index
let playTimer = null;
let moveCursor = () => {};

/** A frame's round: each camera's view by its index, and the targets that they see. */
function unpackRound({ number, packedViews }) {
  const views = new Map();
  const targets = new Set();
  for (const [viewIndex, ...heard] of packedViews) {
    const [camera, x, y, outlineIndex, targetsSeen, action, pan, tilt, zoom, preset] = data.views[viewIndex];
    views.set(camera, { camera, x, y, outlineIndex, action, pan, tilt, zoom, preset, heard });
    for (const target of targetsSeen) targets.add(target);
  }
  return { number, views, targets };
}

function select(camera) {
  selected = camera;
  map.show(round, selected);
  table.show(round, selected);
}

function statusText() {
  const words = [];
  const share = data.coverage[round.number]; // there is none if no round was completed
  if (share !== undefined) words.push(isPlan ? "planned" : `round ${round.number}`, `${percent(share)} covered`);
  if (data.targets.length) words.push(`${round.targets.size} of ${data.targets.length} targets`);
  return words.join(" · ");
}

function showFrame(index) {
  slider.value = index;
  round = unpackRound(keptFrames[index]);
  $("status").textContent = statusText();
  slider.setAttribute("aria-valuetext", $("status").textContent);
  moveCursor(round.number);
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

function addText(parent, tag, text = "") {
  const element = document.createElement(tag);
  element.textContent = text;
  return parent.appendChild(element);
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
  for (const element of document.querySelectorAll("[data-needs]")) {
    const needs = element.dataset.needs;
    const present = needs === "links" ? hasLinks : data[needs].length > 0;
    element.hidden = !present;
  }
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
  $("links").checked = keptFrames.at(-1).packedViews.length < CROWD;
  $("links").onchange = () => map.redraw();
}

const map = new SiteMap(data, cameras, (camera) => {
  select(camera);
  if (camera !== null) table.reveal(camera);
});
const table = new CameraTable(cameras, (camera) => {
  select(camera);
  if (round.views.has(camera)) map.reveal(round.views.get(camera));
});

showFactsAndNotes();
hideWhatIsAbsent();
if (isPlan) drawBound($("curve"), data.coverage[0], data.bound);
else if (data.coverage.length) moveCursor = drawCurve($("curve"), data.coverage, seek);
setUpControls();
showFrame(keptFrames.length - 1);
