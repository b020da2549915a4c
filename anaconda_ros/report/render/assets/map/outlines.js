// An outline is a path in metres, with its box. It is painted as {outline, x, y}: placed at a camera, or at the site's
// corner.

/** An outline, from the rings that packer.py packs. */
function unpackOutline(rings, unit) {
  const outline = { path: new Path2D(), west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };
  outline.farthest = 0; // of its corners, from its place
  for (const steps of rings) {
    const ring = new Path2D(); // closing a long path is slow, so each ring is closed alone
    let x = 0;
    let y = 0;
    for (let n = 0; n < steps.length; n += 2) {
      x += steps[n] * unit;
      y += steps[n + 1] * unit;
      ring.lineTo(x, y);
      extend(outline, x, y);
      outline.farthest = Math.max(outline.farthest, Math.hypot(x, y));
    }
    ring.closePath();
    outline.path.addPath(ring);
  }
  return outline;
}

/** The box around a placed outline, on the site. */
function boxOf({ outline, x, y }) {
  return { west: x + outline.west, south: y + outline.south, east: x + outline.east, north: y + outline.north };
}
