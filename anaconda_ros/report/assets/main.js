// Ties the map, the curve and the table to the slider and to the selected camera.

const data = JSON.parse($("data").textContent);
const slider = $("slider");
const isPlan = data.bound !== null;
let [round, selected, timer] = [null, null, 0];
let moveCursor = () => {};

/** One kept round: its cameras by their index, and the targets that they see. */
function unpackRound([number, packed]) {
  const [sights, targets] = [new Map(), new Set()];
  for (const [view, ...heard] of packed) {
    const [camera, x, y, outline, seen, action, pan, tilt, zoom, preset] = data.views[view];
    sights.set(camera, { camera, x, y, outline, action, pan, tilt, zoom, preset, heard });
    for (const target of seen) targets.add(target);
  }
  return { number, sights, targets };
}

function select(camera) {
  selected = camera;
  map.show(round, selected);
  table.show(round, selected);
}

function showFrame(index) {
  slider.value = index;
  round = unpackRound(data.frames[index]);
  const share = data.coverage[round.number];
  const words = share === undefined ? [] : [isPlan ? "planned" : `round ${round.number}`, `${percent(share)} covered`];
  if (data.targets.length) words.push(`${round.targets.size} of ${data.targets.length} targets`);
  $("status").textContent = words.join(" · ");
  slider.setAttribute("aria-valuetext", $("status").textContent);
  moveCursor(round.number);
  select(selected);
}

function pause() {
  clearTimeout(timer);
  timer = 0;
  $("play").textContent = "Play";
}

function play(index) {
  showFrame(index);
  if (index === data.frames.length - 1) return pause();
  $("play").textContent = "Pause";
  timer = setTimeout(() => play(index + 1), Math.min(400, Math.max(60, 12000 / data.frames.length)));
}

function seek(number) {
  const away = data.frames.map(([kept]) => Math.abs(kept - number));
  pause();
  showFrame(away.indexOf(Math.min(...away)));
}

function addText(parent, tag, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { textContent: text }));
}

const map = new SiteMap(data, (camera) => {
  select(camera);
  if (camera !== null) table.reveal(camera);
});
const table = new CameraTable(data.cameras, (camera) => {
  select(camera);
  if (round.sights.has(camera)) map.reveal(round.sights.get(camera));
});

for (const [name, value] of data.facts) {
  const fact = addText($("facts"), "div");
  addText(fact, "dt", name);
  addText(fact, "dd", value);
}
for (const note of data.notes) addText($("notes"), "li", note);
$("note-count").textContent = data.notes.length;
const hasLinks = data.frames.some(([, sights]) => sights.some((sight) => sight.length > 1));
for (const element of document.querySelectorAll("[data-needs]")) {
  element.hidden = element.dataset.needs === "links" ? !hasLinks : !data[element.dataset.needs].length;
}
if (isPlan) drawBound($("curve"), data.coverage[0], data.bound);
else if (data.coverage.length) moveCursor = drawCurve($("curve"), data.coverage, seek);

slider.max = data.frames.length - 1;
slider.hidden = $("play").hidden = data.frames.length < 2;
slider.oninput = () => {
  pause();
  showFrame(slider.valueAsNumber);
};
$("play").onclick = () => (timer ? pause() : play((slider.valueAsNumber + 1) % data.frames.length));
$("links").checked = data.frames.at(-1)[1].length < 2000; // more would hide the ground
$("links").onchange = () => map.redraw();
showFrame(data.frames.length - 1);
