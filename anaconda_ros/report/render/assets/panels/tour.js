const LEAST_CONTEXT = 4; // metres; the map zooms in on a smaller place as if it had this size

/** "51 m² and 1 target", or "" if everything was seen. */
function neverSeenText({ never_seen_area: area, never_seen_targets: targets }) {
  return [area && squareMetres(area), targets && counted(targets, "target")].filter(Boolean).join(" and ");
}

/** "about 12 m²", since areas come from sample points; or the name of the target that the place is. */
function sizeText({ area, target }) {
  return area ? `about ${squareMetres(Number(area.toPrecision(2)))}` : `the target ${target ?? ""}`.trim();
}

function untilText(place, clock) {
  return place.last_round === clock.lastRound ? "until the run ended" : `until ${seconds(place.until_seconds)} into the run`;
}

/** Results from earlier releases have no places, so there only its length shows that a wait never ended. */
function lastedTheRun(wait, clock) {
  return Math.round(wait * clock.rate) > clock.lastRound;
}

/** Go to the end of a wait, when its ground is at its darkest on the map. */
function goToWait(place, name, { clock, goToMoment }) {
  const last = place.last_round;
  const first = last - Math.round(place.wait_seconds * clock.rate) + 1;
  const wait = place.never_seen ? "never seen" : `unseen for ${seconds(place.wait_seconds)}, ${untilText(place, clock)}`;
  const message = `${name}: ${sizeText(place)}, ${wait}.`;
  goToMoment(last, { first, last, message, place, size: Math.max(LEAST_CONTEXT, 3 * Math.sqrt(place.area)) });
}

function addLimit(list, { name, max_wait_seconds: limit, longest_wait_seconds: wait, broken, place }, page) {
  const goThere = place && (() => goToWait(place, name, page));
  const entry = addText(list, "li");
  const neverSeen = lastedTheRun(wait, page.clock);
  let verdict = ["kept", "Kept"];
  if (broken) verdict = ["broken", "Broken"];
  else if (neverSeen) verdict = ["open", "Not known"]; // the run ended before the limit did
  addText(entry, "span", verdict[1]).className = `badge badge-${verdict[0]}`;

  let waited = wait ? `waited ${seconds(wait)}` : "was always in view";
  if (neverSeen) waited = `has ground that was never seen in this run of ${seconds(wait)}`;
  const words = `${waited}, and its limit is ${seconds(limit)}.`;
  const body = addText(entry, "div");
  Object.assign(addText(body, place ? "button" : "b", name), { className: "name", onclick: goThere });
  body.append(` ${words}`);
  if (broken) addAlert("danger", "A limit was broken.", `${name} ${words}`, "Show on the map", goThere);
}

function fillFigures(card, { answers: { staleness }, robotsMove }, page) {
  const mean = `On average, ground was last seen ${seconds(staleness.mean_age_seconds)} ago.`;
  const inView = `${perCent(staleness.in_view)} was in view at a time.`;
  if (lastedTheRun(staleness.longest_wait_seconds, page.clock)) {
    const run = seconds(staleness.longest_wait_seconds);
    const why = `It went unseen for the whole run of ${run}, so the longest wait is not known.`;
    addAnswer(card, neverSeenText(staleness) || "Some ground", "never seen", why, `${mean} ${inView}`);
  } else {
    addAnswer(card, seconds(staleness.longest_wait_seconds), "was the longest wait that ended in the run's second half", `${mean} ${inView}`);
  }

  const limits = Object.assign(addText(card, "ul"), { className: "limits" });
  const brokenFirst = [...staleness.zones].sort((one, other) => other.broken - one.broken);
  for (const zone of brokenFirst) addLimit(limits, zone, page);

  const ground = robotsMove ? "all the ground, since the robots' routes are not known" : "the ground within reach";
  const wholeRun = staleness.zones.length ? " Limits are checked over the whole run." : "";
  const scope = `These figures cover ${ground}. Ages start at 0, so the first ${seconds(staleness.from_seconds)} are left out.`;
  addDetail(card, `${scope}${wholeRun} The averages count the site's weights.`);
}

function fillPlaces(card, { answers: { staleness } }, page) {
  const { places } = staleness;
  if (!places.length) {
    const wasSeen = staleness.longest_wait_seconds === 0;
    if (wasSeen) return addAnswer(card, "Nowhere:", "all the ground within reach was always in view.");
    return addAnswer(card, "Not known:", "these results are from a version that did not record the places.");
  }
  addDetail(card, "Click a place to go to the end of its wait.").classList.add("on-screen");
  const list = addList(card, "ol");
  for (const place of places) {
    const mark = { text: place.number, kind: place.never_seen ? "never" : "wait" };
    const { button, body } = addEntry(list, () => goToWait(place, `Place ${place.number}`, page), mark);
    addText(button, "b", place.never_seen ? "Never seen" : seconds(place.wait_seconds));
    const when = place.never_seen ? "" : `, ${untilText(place, page.clock)}`;
    button.append(`${when}: ${sizeText(place)}`);
    addText(body, "small", `Marked ${place.zone ? `in ${place.zone}, ` : ""}${placeText(place)}.`);
    page.marks.add(place, mark.text, mark.kind);
  }
}

const applies = (data) => data.answers.staleness !== null;
addPanel({ id: "answer-tour", heading: "How long does ground go unseen?", place: "scores", order: 3, applies, fill: fillFigures });
addPanel({ id: "answer-waits", heading: "Where did ground wait longest?", place: "scores", order: 4, applies, fill: fillPlaces });
