// Connects the panels, the map, the curve and the tables to the replay and the selection. page_data.py describes the data.

const data = JSON.parse($("data").textContent);
const idleReasons = new Map(data.answers.idle_cameras.map(({ id, reason }) => [id, reason]));
const cameras = data.cameras.map(([id, label, moves, viewStatus, fixed, onRobot]) => {
  return { id, label, moves, viewStatus, fixed, onRobot, idleReason: idleReasons.get(id) };
});
const clock = new Clock(data.clock);

let round = null; // the one shown
let selected = null; // a camera's index

/** Select a camera, or none. `message` goes under the map, and `highlight` is as the map takes it. */
function select(camera, { message = "", highlight = null } = {}) {
  selected = camera;
  map.highlight = highlight;
  map.show(round, selected);
  table.show(round, selected);
  showCaption({ message, selected, cameras, round, onSelect: selectAndReveal });
}

function selectAndReveal(camera, extras) {
  select(camera, extras);
  table.reveal(camera);
  if (round.views.has(camera)) map.reveal(round.views.get(camera));
}

function statusText() {
  const words = [];
  const share = data.coverage[round.index]; // there is none if no round was completed
  if (share !== undefined) words.push(data.bound === null ? clock.moment(round.number) : "planned");
  const moving = round.movingTargets;
  if (moving.length) words.push(`${moving.filter(({ seen }) => seen).length} of ${moving.length} in view`);
  if (share !== undefined) words.push(`${percent(share)} ${data.following ? "of the ground" : "covered"}`);
  if (data.targets.length) words.push(`${round.targets.size} of ${data.targets.length} targets`);
  return words.join(" · ");
}

function showRound(next) {
  round = next;
  $("status").textContent = statusText();
  $("slider").setAttribute("aria-valuetext", $("status").textContent);
  moveCursor(round.index);
  $("marks").hidden = !round.isLast && !data.keepsMoving; // settled cameras have blind spots only in the last round
  select(selected);
}

function goToFrame(frame) {
  replay.goTo(frame);
  $("site").scrollIntoView();
}

/** The answers about spots and cameras are of the last round, so a click on one goes there. */
function goToSpot(index, message) {
  goToFrame(replay.last);
  const highlight = map.ground.placed(data.blindSpots[index]);
  select(null, { message, highlight });
  map.viewport.frame(boxOf(highlight));
}

function goToCamera(camera) {
  goToFrame(replay.last);
  selectAndReveal(camera);
}

/**
 * Go to a round, and show a `place` of some `size` in metres, or a `camera`. A long run keeps only some rounds, and
 * then one from `first` to `last` is preferred.
 */
function goToMoment(wanted, { first, last, message, place = null, size = 0, camera = null }) {
  goToFrame(replay.frameNear(wanted, first, last));
  const instead = ` The replay does not have ${clock.moment(wanted)}, and shows ${clock.moment(round.number)}.`;
  const extras = { message: round.number === wanted ? message : message + instead, highlight: place };
  map.viewport.fit();
  if (camera === null) select(null, extras);
  else selectAndReveal(camera, extras);
  if (place) map.revealPlace(place, size);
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

/** Paper gets the whole site in the last round, with nothing selected. Afterwards the screen is as it was. */
function setUpPrinting() {
  let before = null;
  addEventListener("beforeprint", () => {
    const { x, y, scale, fitted } = map.viewport;
    before ??= { frame: round.frame, selected, highlight: map.highlight, viewport: { x, y, scale, fitted } };
    replay.goTo(replay.last);
    select(null);
    $("note-box").open = true;
    document.body.classList.add("on-paper");
    map.viewport.fit();
    map.resize();
  });
  addEventListener("afterprint", () => {
    if (!before) return;
    document.body.classList.remove("on-paper");
    replay.goTo(before.frame);
    select(before.selected, { highlight: before.highlight });
    map.resize();
    if (!before.viewport.fitted) Object.assign(map.viewport, before.viewport);
    before = null;
  });
  $("print").onclick = () => print();
}

const map = new SiteMap(data, cameras, (camera) => {
  select(camera);
  if (camera !== null) table.reveal(camera);
});
const table = new CameraTable(cameras, {
  withAims: !data.keepsMoving,
  clock,
  onSelect: (camera) => {
    select(camera);
    if (round.views.has(camera)) map.reveal(round.views.get(camera));
  },
});
const replay = new Replay(data, clock, showRound);
const moveCursor = showChart(data, clock, (wanted) => replay.goTo(replay.frameNear(wanted)));
const lastRound = replay.unpack(replay.last);

showPanels(data, { cameras, clock, replay, lastRound, marks: map.marks, goToSpot, goToCamera, goToMoment });
if (data.keepsMoving) $("below").after($("last-round"), $("answers")); // they matter less than the replay
else showPrintedAims(cameras, lastRound);
explainBearings(data.hasOrigin);
showFactsAndNotes();
setUpLegend(data, map, clock);
hideWhatIsAbsent(data, map, lastRound);
setUpPrinting();
replay.goTo(replay.last);
