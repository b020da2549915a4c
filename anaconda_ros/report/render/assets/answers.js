// The owner's questions, answered in words. The figures are those of answers.json.

const MOST_NAMED = 8; // cameras or targets in one sentence; answers.json has them all
const MOST_LISTED = 200; // idle cameras
const BAND_WORDS = {
  identify: ["Identify", "know a stranger again"],
  recognise: ["Recognise", "know a familiar face"],
  observe: ["Observe", "see what they do"],
  detect: ["Detect", "notice a person"],
  coarser: ["Coarser", "too coarse to rely on"],
};
const IDLE_WORDS = {
  private: "Not counted: it would show a private zone. Turn it, or mask its picture.",
  walled_in: "Sees nothing: the map puts it inside an obstacle. Check its position.",
  sees_nothing: "Sees nothing that counts.",
};

function quantity(number) {
  const digits = number >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return number.toLocaleString("en", digits);
}

const perCent = (share) => percent(share).replace(" ", "\u00a0"); // so that no line breaks within it
const squareMetres = (area) => `${quantity(area)}\u00a0m²`;
const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
const shareText = (part, whole) => (whole ? perCent(part / whole) : "–");

function namesText(names, most = MOST_NAMED) {
  const more = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + more;
}

/** Fill a card: a large figure, what it is a figure of, and the small print. */
function answer(id, figure, meaning, ...details) {
  const card = $(id);
  const lead = addText(card, "p");
  lead.className = "lead";
  addText(lead, "strong", figure);
  lead.append(` ${meaning}`);
  for (const detail of details.filter(Boolean)) addText(card, "p", detail).className = "detail";
}

function answerSeen({ ground, weighted, targets, subject_height: subjectHeight }) {
  if (!ground.total) {
    const seen = targets.filter((target) => target.seen).length;
    return answer("answer-seen", `${seen} of ${counted(targets.length, "target")}`, "in view.", "No ground counts here.");
  }
  const height = subjectHeight
    ? `Ground counts as seen if the point ${subjectHeight} m above it is in view.`
    : "Ground counts as seen if the ground itself is in view.";
  const byWeight =
    weighted?.reachable &&
    `Weighted by what the site says matters most: ${perCent(weighted.share_of_reachable)} of what could be seen.`;
  if (!ground.reachable) return answer("answer-seen", "None:", "no camera can see any ground that counts.", byWeight);
  answer(
    "answer-seen",
    perCent(ground.share_of_reachable),
    "of the ground that any camera could see",
    `That is ${squareMetres(ground.seen)} of ${squareMetres(ground.reachable)}, by plain area. ` +
      "A camera looks one way at a time, so all of it at once may not be possible.",
    `Of all the site's ${squareMetres(ground.total)} that count, ${perCent(ground.share_of_total)} is seen, and ` +
      `${shareText(ground.total - ground.reachable, ground.total)} is out of every camera's reach.`,
    byWeight,
    height,
  );
}

/** "12.0 % more", "3.0 % less" or "The same". */
function changeText({ seen, gain_over_today: gain }) {
  if (gain === null) return seen ? "More" : "The same";
  if (Math.abs(gain) < 0.0005) return "The same";
  return `${perCent(Math.abs(gain))} ${gain > 0 ? "more" : "less"}`;
}

function answerToday({ ground, weighted, today }) {
  const onlyTargets = !ground.total && weighted;
  const change = changeText(onlyTargets ? weighted : ground);
  const what = onlyTargets ? "weight of targets" : "ground";
  const sources = [
    today.given && `The site gives today's aim for ${counted(today.given, "camera")}.`,
    today.fixed && `${counted(today.fixed, "fixed camera")} cannot turn.`,
    today.assumed &&
      `For ${counted(today.assumed, "camera")} today's aim is not known, so it is assumed: ` +
        "the allowed direction nearest to its heading, at the tilt and zoom that see most ground.",
  ];
  answer(
    "answer-today",
    change,
    `${what} ${change === "The same" ? "as" : "than"} with today's aims${today.assumed ? ", as assumed" : ""}`,
    !onlyTargets && `${squareMetres(ground.seen)} against ${squareMetres(ground.today)} today, by plain area.`,
    !onlyTargets && weighted && `Weighted by what the site says matters most: ${changeText(weighted).toLowerCase()}.`,
    sources.filter(Boolean).join(" "),
    today.private.length && `Today's view shows a private zone, and is not counted: ${namesText(today.private)}.`,
    today.absent.length && `Counted today, but absent at the end: ${namesText(today.absent)}.`,
    today.joined.length && `Counted at the end, but not today: ${namesText(today.joined)}.`,
  );
}

function answerDensity({ density, ground }) {
  $("answer-density").hidden = !ground.total;
  if (!ground.seen) return answer("answer-density", "Nothing", "is seen.");
  if (!density) {
    const why = "The disc model has no lens. Give cameras the model ptz or fixed to see the bands of IEC 62676-4.";
    return answer("answer-density", "Not known:", "nothing is seen through a known lens.", why);
  }
  $("band-table").hidden = false;
  const addBand = (colour, name, meaning, ...cells) => {
    const [first] = addRow($("band-rows"), ["", ...cells]).cells;
    addText(first, "i").className = `swatch ${colour}`;
    first.append(name);
    addText(first, "small", meaning);
  };
  for (const band of [...density.bands].reverse()) {
    const least = band.pixels_per_metre;
    if (!least && !band.area) continue;
    const shares = [perCent(band.share), least ? perCent(band.share_or_better) : ""];
    addBand(band.name, ...BAND_WORDS[band.name], least || "less", ...shares);
  }
  const { share } = density.unknown;
  if (share) addBand("unknown", "Not known", "no lens, as in the disc model", "", perCent(share), "");
}

function answerZones({ zones, targets }, withToday) {
  $("answer-zones").hidden = !zones.length && !targets.length;
  $("zone-table").hidden = !zones.length;
  for (const [index, { name, weight, ground }] of zones.entries()) {
    const title = name || `zone ${index + 1}`;
    if (ground?.total) {
      const areas = withToday ? [ground.seen, ground.today, ground.reachable] : [ground.seen, ground.reachable];
      const shares = areas.map((area) => shareText(area, ground.total));
      const [first] = addRow($("zone-rows"), [title, ...shares]).cells;
      addText(first, "small", `${squareMetres(ground.total)}, weight ${weight}`);
    } else {
      const words = ground ? "has no ground" : "private: left out of the answers";
      addRow($("zone-rows"), [title, words]).cells[1].colSpan = withToday ? 3 : 2;
    }
  }
  if (!targets.length) return;
  const named = targets.map((target, index) => ({ ...target, name: target.name || `target ${index + 1}` }));
  const those = (test) => named.filter(test).map(({ name }) => name);
  const unwatched = those((target) => target.reachable && !target.seen);
  const unreachable = those((target) => !target.reachable);
  answer(
    "answer-zones",
    `${those((target) => target.seen).length} of ${targets.length}`,
    withToday ? `targets seen, against ${those((target) => target.today).length} today` : "targets seen",
    unwatched.length && `Not seen, though a camera could turn there: ${namesText(unwatched)}.`,
    unreachable.length && `Out of every camera's reach: ${namesText(unreachable)}.`,
  );
}

function placeText({ zone, nearest_camera: camera }) {
  const words = zone ? [`in ${zone}`] : [];
  if (camera) {
    const metres = Number(camera.distance.toFixed(camera.distance < 10 ? 1 : 0));
    words.push(metres ? `${metres}\u00a0m ${camera.direction} of ${camera.id}` : `right under ${camera.id}`);
  }
  return words.map((word) => `, ${word}`).join("");
}

function coordinatesText({ x, y, latitude, longitude }) {
  const onSite = `x ${x.toFixed(1)} m, y ${y.toFixed(1)} m`;
  return latitude === null ? onSite : `latitude ${latitude.toFixed(5)}, longitude ${longitude.toFixed(5)}`;
}

/** An entry of a list that leads to the map. */
function addLink(list, onClick) {
  const button = addText(addText(list, "li"), "button");
  button.onclick = onClick;
  return button;
}

function answerBlindSpots({ blind_spots: spots, ground }, onSpot) {
  $("answer-blind").hidden = !ground.total;
  if (!spots.length) return answer("answer-blind", "None:", "all the ground that counts is seen, but for slivers at most.");
  for (const [index, spot] of spots.entries()) {
    const link = addLink($("blind-spots"), () => onSpot(index));
    addText(link, "span", spot.number).className = `number ${spot.reachable ? "unwatched" : "unreachable"}`;
    const words = addText(link, "span");
    addText(words, "b", squareMetres(spot.area));
    words.append(placeText(spot));
    const who = spot.reachable ? namesText(spot.cameras, 2) : "no camera";
    addText(words, "small", `Could turn to it: ${who}`);
    addText(words, "small", coordinatesText(spot));
  }
}

function idleText({ reason, can_go: canGo, covered_by: others }) {
  if (reason !== "covered") return IDLE_WORDS[reason];
  const covered = `Others see all that it sees (${namesText(others, 3)}).`;
  return canGo ? covered : `${covered} Keep it if the rest of this list go: it is needed then.`;
}

function answerIdle({ idle_cameras: idle }, cameras, onCamera) {
  if (!idle.length) return answer("answer-idle", "None:", "each camera sees something that no other does.");
  const covered = idle.filter(({ reason }) => reason === "covered");
  const needed = covered.filter((camera) => !camera.can_go).length;
  answer(
    "answer-idle",
    counted(idle.length, "camera"),
    `${idle.length === 1 ? "adds" : "add"} no ground and no target, as aimed here`,
    needed && `They cannot all go: some only stand in for each other, so ${needed} must stay.`,
    covered.length && "A second view may still be worth having, for its detail, its angle or as a spare.",
    idle.length > MOST_LISTED && `These are the first ${MOST_LISTED}; answers.json has them all.`,
  );
  const indices = new Map(cameras.map(({ id }, index) => [id, index]));
  const list = addText($("answer-idle"), "ul");
  list.className = "links";
  for (const camera of idle.slice(0, MOST_LISTED)) {
    const index = indices.get(camera.id);
    const words = addText(addLink(list, () => onCamera(index)), "span");
    addText(words, "b", camera.id);
    if (cameras[index].label) words.append(` (${cameras[index].label})`);
    addText(words, "small", idleText(camera));
  }
}

/** `onSpot` and `onCamera` take the index of the blind spot or the camera that was clicked. */
function showAnswers(answers, cameras, { anyCamera, atRest, onSpot, onCamera }) {
  answerSeen(answers);
  answerToday(answers);
  answerDensity(answers);
  answerZones(answers, atRest);
  answerBlindSpots(answers, onSpot);
  if (anyCamera) answerIdle(answers, cameras, onCamera);
  else answer("answer-idle", "Not known:", "no camera was there at the end.");
}
