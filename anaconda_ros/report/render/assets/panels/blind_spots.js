const LETTERS = "ABCDE"; // on a tour, the numbers on the map belong to the longest waits

/** ", of which 48 m² in Fuel store", or ", all in Fuel store". */
function zonesText({ area, zones }) {
  const around = zones.findLast((zone) => zone.area > 0.995 * area);
  if (around) return `, all in ${around.name}`;
  const parts = zones.map((zone) => `${squareMetres(zone.area)} in ${zone.name}`);
  return parts.length ? `, of which ${parts.join(" and ")}` : "";
}

function addViews(line, { reachable, area, views }, robotsMove) {
  if (!reachable) return line.append("No camera can turn to it.");
  if (!views.length) return line.append(robotsMove ? "A robot would have to go there." : "No one view sees much of it.");
  const amount = (view) => (view.area > 0.995 * area ? "all of it" : squareMetres(view.area));
  line.append("One view could see: ");
  addNames(line, views.map((view) => `${view.camera} (${amount(view)})`), 2);
}

function addSpot(list, spot, mark, { marks, goToSpot }) {
  const size = squareMetres(spot.area);
  const message = `Blind spot ${mark.text}: ${size}${zonesText(spot)}.`;
  const { button, body } = addEntry(list, () => goToSpot(spot.number - 1, message), mark);
  addText(button, "b", size);
  button.append(zonesText(spot));
  addText(body, "small", `Marked ${placeText(spot)}.`);
  marks.add(spot, mark.text, mark.kind);
  return body;
}

function fillAll(card, { answers: { blind_spots: spots }, robotsMove }, page) {
  if (!spots.length) return addAnswer(card, "None:", "all the ground that counts is seen, apart from tiny patches.");
  const kinds = robotsMove
    ? "Up to five, as the robots stood in the last round. "
    : "Up to five that are within reach, and up to five that are out of reach. ";
  addText(addDetail(card, kinds), "span", "Click one to see it on the map.").className = "on-screen";
  const list = addList(card, "ol");
  for (const spot of spots) {
    const body = addSpot(list, spot, { text: spot.number, kind: spot.reachable ? "unwatched" : "unreachable" }, page);
    addViews(addText(body, "small"), spot, robotsMove);
  }
}

/** Ground that moving cameras miss in one round is no blind spot, so only the ground out of their reach is listed. */
function fillOutOfReach(card, { answers: { blind_spots: spots } }, page) {
  const outOfReach = spots.filter((spot) => !spot.reachable);
  if (!outOfReach.length) return addAnswer(card, "None:", "all the ground is within reach, apart from tiny patches.");
  addDetail(card, "The largest patches that go unseen wherever the cameras point.");
  const list = addList(card, "ol");
  for (const [n, spot] of outOfReach.entries()) addSpot(list, spot, { text: LETTERS[n], kind: "unreachable" }, page);
}

addPanel({
  id: "answer-blind",
  heading: "Where are the largest blind spots?",
  place: "middle",
  order: 5,
  applies: ({ answers, keepsMoving }) => answers.ground.total > 0 && !keepsMoving,
  fill: fillAll,
});
addPanel({
  id: "answer-reach",
  heading: "Which ground is out of reach?",
  place: "middle",
  order: 5,
  // With robots, all ground is only assumed to be within reach.
  applies: ({ answers, keepsMoving, robotsMove }) => answers.ground.total > 0 && keepsMoving && !robotsMove,
  fill: fillOutOfReach,
});
