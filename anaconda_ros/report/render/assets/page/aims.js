// A camera's aim in an installer's words, and the table of all the last round's aims that is printed.

function bearingText(view) {
  return typeof view?.bearing === "number" ? `${view.bearing}° ${view.point}` : "";
}

function tiltText(tilt) {
  const degrees = Number(Math.abs(tilt).toFixed(1));
  if (!degrees) return "level";
  return `${degrees}° ${tilt < 0 ? "down" : "up"}`;
}

/** What the installer should know besides the numbers. */
function remarkText({ fixed, onRobot }, view, { idleReason, viewStatus }) {
  if (!view) return "absent";
  if (idleReason === "private") return "no aim: it would show a private zone";
  if (view.tilt === undefined) return "aim not known";
  const remarks = [
    fixed && "fixed",
    idleReason && idleReason !== "covered" && "sees nothing",
    view.preset && `preset ${view.preset}`,
    view.bearing === null && `${onRobot ? "turns with its robot" : "heading not known"}; pan ${view.pan}°`,
    viewStatus && `view ${viewStatus}`,
  ];
  return remarks.filter(Boolean).join("; ");
}

/** [bearing, tilt, zoom, remarks]. A camera's `idleReason` and `viewStatus` are known only for the last round. */
function aimTexts(camera, view, isLastRound) {
  const atTheEnd = isLastRound ? camera : {};
  const hasAim = view?.tilt !== undefined && atTheEnd.idleReason !== "private"; // never point anyone at a private zone
  const aim = hasAim ? [bearingText(view), tiltText(view.tilt), `${view.zoom}×`] : ["", "", ""];
  return [...aim, remarkText(camera, view, atTheEnd)];
}

function showPrintedAims(cameras, lastRound) {
  for (const [index, camera] of cameras.entries()) {
    const [first] = addRow($("aim-rows"), [camera.id, ...aimTexts(camera, lastRound.views.get(index), true)]).cells;
    if (camera.label) addText(first, "small", camera.label);
  }
}

function explainBearings(hasOrigin) {
  const north = hasOrigin ? "true north" : "the top of the map, since the site has no origin";
  for (const paragraph of document.querySelectorAll(".bearings")) {
    paragraph.textContent = `Bearings are clockwise from ${north}. Tilt is from the horizon.`;
  }
}
