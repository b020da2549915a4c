// The cameras on the map, and the links between them.

const MAX_NAMES = 25; // of cameras, and of targets, on the screen
const BELOW = [22, -13, 36, -27]; // pixels down from a highlighted camera to its name, in the order tried
const ABOVE = [-13, 22, -27, 36];

/** The views, in groups of those that share a place, such as a mast. */
function groupByPlace(views) {
  const groups = new Map();
  for (const view of views) {
    const place = `${view.x.toFixed(1)},${view.y.toFixed(1)}`;
    if (!groups.has(place)) groups.set(place, []);
    groups.get(place).push(view);
  }
  return [...groups.values()];
}

/** The views of the cameras that this one heard, except any that have left since. */
const heardViews = (listener, round) => listener.heard.map((camera) => round.views.get(camera)).filter(Boolean);

class CameraLayer {
  constructor(painter, cameras) {
    this.painter = painter;
    this.cameras = cameras;
  }

  /** An arrow to each listener from each camera that it heard. They are faint beside those of a selected camera. */
  drawLinks(round, width, isFaint) {
    const colour = this.painter.colour("link") + (isFaint ? "38" : "");
    for (const view of round.views.values()) this.painter.drawArrows(heardViews(view, round), view, { colour, width });
  }

  /** A dot for each group of `groupByPlace`, with a ring if it has several cameras. */
  drawDots(groups, size, withRim) {
    const { painter } = this;
    const ink = painter.colour("ink");
    for (const [view, another] of groups) {
      if (another) painter.drawDot(view, 7 * size, "white");
      else if (withRim) painter.drawDot(view, 4 * size, "white");
      if (another) painter.drawRing(view, 6 * size, ink, 1.5 * size);
      painter.drawDot(view, 3 * size, ink);
    }
  }

  /** Name each group's cameras, except those that `drawSelected` names for the `selected` view, if there is one. */
  drawNames(groups, selected) {
    const named = selected ? [selected.camera, ...selected.heard] : [];
    for (const group of groups) {
      const ids = group.filter(({ camera }) => !named.includes(camera)).map(({ camera }) => this.cameras[camera].id);
      const text = ids.length > 2 ? `${ids[0]} +${ids.length - 1}` : ids.join(", ");
      this.painter.drawLabel(text, group[0], [20, -11], this.painter.colour("ink"));
    }
  }

  /** Highlight a camera, and name those that it heard. */
  drawSelected(view, round) {
    const { painter } = this;
    const { colour } = painter;
    const heard = heardViews(view, round);
    painter.drawArrows(heard, view, { colour: "white", width: 6, size: 2 });
    painter.drawArrows(heard, view, { colour: colour("link"), width: 3, size: 2 });
    for (const sender of heard) {
      painter.drawDot(sender, 7, "white");
      painter.drawDot(sender, 5, colour("link"));
    }
    painter.drawDot(view, 8, "white");
    painter.drawDot(view, 6, colour("ink"));
    painter.drawLabel(this.cameras[view.camera].id, view, BELOW, colour("ink"), "bold");
    for (const sender of heard) {
      const offsets = sender.y > view.y ? ABOVE : BELOW; // away from its arrow
      painter.drawLabel(this.cameras[sender.camera].id, sender, offsets, colour("link"), "bold");
    }
  }
}
