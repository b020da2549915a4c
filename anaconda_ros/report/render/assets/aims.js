// The installer's table: the last round's aim of every camera, whatever the replay, the filter and the page are.

function bearingText(view) {
  return typeof view?.bearing === "number" ? `${view.bearing}° ${view.point}` : "";
}

function tiltText(tilt) {
  const degrees = Number(Math.abs(tilt).toFixed(1));
  if (!degrees) return "level";
  return `${degrees}° ${tilt < 0 ? "down" : "up"}`;
}

/** What the installer should know besides the numbers. */
function remarkText({ fixed, viewStatus }, view, idleReason) {
  if (!view) return "absent at the end";
  if (idleReason === "private") return "no aim: it would show a private zone";
  if (view.tilt === undefined) return "aim not known";
  const remarks = [
    fixed && "fixed",
    idleReason && idleReason !== "covered" && "sees nothing",
    view.preset && `preset ${view.preset}`,
    view.bearing === null && `heading not known; pan ${view.pan}°`,
    viewStatus && `view ${viewStatus}`,
  ];
  return remarks.filter(Boolean).join("; ");
}

function showAims(cameras, lastRound, { hasOrigin, answers }) {
  const idleReasons = new Map(answers.idle_cameras.map(({ id, reason }) => [id, reason]));
  for (const [index, camera] of cameras.entries()) {
    const view = lastRound.views.get(index);
    const idleReason = idleReasons.get(camera.id);
    const hasAim = view?.tilt !== undefined && idleReason !== "private"; // nobody is told to point at a private zone
    const aim = hasAim ? [bearingText(view), tiltText(view.tilt), `${view.zoom}×`] : ["", "", ""];
    const remark = remarkText(camera, view, idleReason);
    const [first] = addRow($("aim-rows"), [camera.id, ...aim, remark]).cells;
    if (camera.label) addText(first, "small", camera.label);
  }
  $("north").textContent = hasOrigin
    ? "North is true north, not magnetic north."
    : "This site file has no origin, so north is +y: the top of the map.";
  $("more-aims").hidden = cameras.length <= ROWS_A_PAGE;
  $("print").onclick = () => print();
}
