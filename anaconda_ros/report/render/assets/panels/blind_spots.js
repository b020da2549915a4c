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

function fill(card, { answers: { blind_spots: spots } }, { goToSpot }) {
  if (!spots.length) return addAnswer(card, "None:", "all the ground that counts is seen, apart from tiny patches.");
  const intro = addDetail(card, "Up to five that a camera could turn to, and up to five that are out of reach. ");
  addText(intro, "span", "Click one to see it on the map.").className = "on-screen";
  const list = addList(card, "ol");
  for (const [index, spot] of spots.entries()) {
    const link = addLink(list, () => goToSpot(index));
    addText(link, "span", spot.number).className = `number ${spot.reachable ? "unwatched" : "unreachable"}`;
    const words = addText(link, "span");
    addText(words, "b", squareMetres(spot.area));
    words.append(placeText(spot));
    addText(words, "small", `Could turn to it: ${spot.reachable ? namesText(spot.cameras, 2) : "no camera"}`);
    addText(words, "small", coordinatesText(spot));
  }
}

const applies = ({ answers }) => answers.ground.total > 0;
addPanel({ id: "answer-blind", heading: "Where are the largest blind spots?", place: "middle", order: 1, applies, fill });
