// The site's fixed targets, and the moving ones of a run with tracks.

/** `seen` is the set of the indices of the targets in view. */
function drawTargets(painter, targets, seen) {
  const { pen, viewport } = painter;
  const few = targets.filter((target) => viewport.shows(target)).length <= MAX_NAMES;
  const r = few ? 6 : 3;
  for (const [index, target] of targets.entries()) {
    if (!viewport.shows(target)) continue;
    const [x, y] = viewport.toScreen(target);
    const diamond = `M${x - r} ${y}l${r} ${r}l${r} ${-r}l${-r} ${-r}z`;
    const cross = `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
    const path = new Path2D(seen.has(index) ? diamond : cross);
    const colour = painter.colour(seen.has(index) ? "found" : "missed");
    pen.fillStyle = pen.strokeStyle = colour;
    pen.lineWidth = r / 2;
    pen.fill(path);
    pen.stroke(path);
    if (few) painter.drawLabel(target.name, target, [-11, 20], colour);
  }
}

/** Each target is {id, x, y, seen}. */
function drawMovingTargets(painter, targets) {
  const onScreen = targets.filter((target) => painter.viewport.shows(target));
  const colourOf = ({ seen }) => painter.colour(seen ? "found" : "missed");
  for (const target of onScreen) {
    // The rims tell the two apart for a reader who cannot tell green from red.
    painter.drawDot(target, 6, target.seen ? "white" : painter.colour("ink"));
    painter.drawDot(target, 4.5, colourOf(target));
  }
  if (onScreen.length > MAX_NAMES) return;
  for (const target of onScreen) painter.drawLabel(target.id, target, [-10, 19], colourOf(target));
}
