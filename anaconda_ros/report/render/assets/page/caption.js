// The words under the map: what a link went to, and all about the selected camera.

const NO_ACTION = -1;

function addCameraButtons(line, intro, indices, cameras, onSelect) {
  line.append(`${intro} `);
  for (const [n, index] of indices.entries()) {
    if (n) line.append(", ");
    Object.assign(addText(line, "button", cameras[index].id), { className: "name", onclick: () => onSelect(index) });
  }
  line.append(". ");
}

function describeCamera(box, index, cameras, round, onSelect) {
  const camera = cameras[index];
  const view = round.views.get(index);
  const line = addText(box, "p");
  addText(line, "b", camera.id);
  if (camera.label) line.append(` (${camera.label})`);
  const [bearing, tilt, zoom, remarks] = aimTexts(camera, view, round.isLast);
  const facts = [
    bearing && `bearing ${bearing}`,
    tilt,
    zoom && `zoom ${zoom}`,
    bearing && `pan ${view.pan}°`,
    view?.action > NO_ACTION && `action ${view.action}`,
    remarks,
    camera.moves !== null && `${counted(camera.moves, "move")} in the run`,
  ];
  line.append(`: ${facts.filter(Boolean).join(" · ")}`);
  if (!view) return;

  const others = addText(box, "p");
  if (view.heard.length) addCameraButtons(others, "Heard", view.heard, cameras, onSelect);
  else if (camera.moves !== null) others.append("Heard no camera. "); // a plan has no moves, and no links
  const here = groupByPlace(round.views.values()).find((group) => group.includes(view));
  const sharing = here.filter((other) => other !== view).map((other) => other.camera);
  if (sharing.length) addCameraButtons(others, "Shares its place with", sharing, cameras, onSelect);
}

/** `selected` is a camera's index or null, and `onSelect` takes another's. */
function showCaption({ message, selected, cameras, round, onSelect }) {
  const box = $("caption");
  const hadFocus = box.contains(document.activeElement);
  box.replaceChildren();
  if (message) addText(box, "p", message).className = "message";
  if (selected !== null) describeCamera(box, selected, cameras, round, onSelect);
  if (!box.children.length) addDetail(box, "Select a camera on the map or in the table, to see its aim and whom it heard.");
  if (hadFocus) box.focus({ preventScroll: true }); // the button that had it is gone
}
