// The shapes that the map is made of. A colour with two more hex digits is partly transparent.

const MAX_LABEL_LENGTH = 40; // characters

/** Diagonal lines, as a pattern to fill with. */
function hatching(pen, colour) {
  const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
  const tilePen = tile.getContext("2d");
  tilePen.strokeStyle = colour;
  tilePen.stroke(new Path2D("M-4 4L4 -4M0 8L8 0M4 12L12 4"));
  return pen.createPattern(tile, "repeat");
}

/** Draws outlines, dots, arrows and labels on a canvas, at places on the site. */
class Painter {
  constructor(canvas, viewport) {
    this.pen = canvas.getContext("2d");
    this.viewport = viewport;
    this.pixelRatio = 1;
    const style = getComputedStyle(document.documentElement);
    const colours = {};
    this.colour = (name) => (colours[name] ??= style.getPropertyValue(`--${name}`).trim());
  }

  /** Start a new picture. */
  clear() {
    this.drawInPixels();
    this.pen.clearRect(0, 0, this.viewport.width, this.viewport.height);
    this.pen.lineJoin = "round";
    this.labels = [];
  }

  /** Whether a place is inside a placed outline. */
  holds({ outline, x, y }, place) {
    this.pen.resetTransform();
    return this.pen.isPointInPath(outline.path, place.x - x, place.y - y, "evenodd");
  }

  /** Paint those of the placed outlines that are on the screen. `width` and `dash` are in pixels. */
  paint(items, { fill, stroke, width = 1, dash = [] }) {
    const { pen, viewport, pixelRatio } = this;
    const { scale } = viewport;
    if (fill) pen.fillStyle = fill;
    if (stroke) pen.strokeStyle = stroke;
    pen.lineWidth = width / scale;
    pen.setLineDash(dash.map((length) => length / scale));
    for (const item of items) {
      const [left, top] = viewport.toScreen(item);
      const { path, west, south, east, north } = item.outline;
      if (left + east * scale < 0 || left + west * scale > viewport.width) continue;
      if (top - south * scale < 0 || top - north * scale > viewport.height) continue;
      // In metres from the item's place, with y up.
      pen.setTransform(scale * pixelRatio, 0, 0, -scale * pixelRatio, left * pixelRatio, top * pixelRatio);
      if (fill) this.fill(item);
      if (stroke) pen.stroke(path);
    }
    pen.setLineDash([]);
    this.drawInPixels();
  }

  /** Fill an outline, or only its part `within` so many metres of its place. */
  fill({ outline, within = Infinity }) {
    const { pen } = this;
    if (within >= outline.farthest) return pen.fill(outline.path, "evenodd");
    if (within * this.viewport.scale < 1) return; // too small to see, and clipping is slow
    pen.save();
    pen.beginPath();
    pen.arc(0, 0, within, 0, 2 * Math.PI);
    pen.clip();
    pen.fill(outline.path, "evenodd");
    pen.restore();
  }

  drawInPixels() {
    this.pen.setTransform(this.pixelRatio, 0, 0, this.pixelRatio, 0, 0);
  }

  drawDot(place, radius, colour) {
    this.pen.fillStyle = colour;
    this.pen.beginPath();
    this.pen.arc(...this.viewport.toScreen(place), radius, 0, 2 * Math.PI);
    this.pen.fill();
  }

  drawRing(place, radius, colour, width) {
    this.pen.strokeStyle = colour;
    this.pen.lineWidth = width;
    this.pen.beginPath();
    this.pen.arc(...this.viewport.toScreen(place), radius, 0, 2 * Math.PI);
    this.pen.stroke();
  }

  /** Draw an arrow to one place from each of some others. `size` scales its head. */
  drawArrows(starts, end, { colour, width, size = width }) {
    const { pen, viewport } = this;
    const [x, y] = viewport.toScreen(end);
    pen.strokeStyle = colour;
    pen.lineWidth = width;
    pen.beginPath();
    for (const start of starts) {
      const [fromX, fromY] = viewport.toScreen(start);
      if (Math.max(x, fromX) < 0 || Math.min(x, fromX) > viewport.width) continue;
      if (Math.max(y, fromY) < 0 || Math.min(y, fromY) > viewport.height) continue;
      pen.moveTo(fromX, fromY);
      pen.lineTo(x, y);

      if (Math.hypot(x - fromX, y - fromY) < 20) continue; // too short for a head
      const back = Math.atan2(fromY - y, fromX - x);
      const at = (away, turn) => [x + away * size * Math.cos(back + turn), y + away * size * Math.sin(back + turn)];
      pen.moveTo(...at(11, 0.28));
      pen.lineTo(...at(4, 0)); // the tip stops short of the dot at the end
      pen.lineTo(...at(11, -0.28));
    }
    pen.stroke();
  }

  /** Write a name at the first of `offsets`, in pixels below a place, at which no earlier name is in the way. */
  drawLabel(text, place, offsets, colour, weight = "normal") {
    if (!text) return;
    const { pen } = this;
    const short = text.length > MAX_LABEL_LENGTH ? `${text.slice(0, MAX_LABEL_LENGTH - 1)}…` : text;
    const [left, top] = this.viewport.toScreen(place);
    pen.font = `${weight} 12px sans-serif`;
    const halfWidth = pen.measureText(short).width / 2 + 2;
    // A name at the edge moves in, so that it is not cut off.
    const x = this.viewport.shows(place) ? clamp(left, halfWidth, this.viewport.width - halfWidth) : left;
    const inColumn = this.labels.filter((other) => Math.abs(other.x - x) < other.halfWidth + halfWidth);
    const isFree = (height) => inColumn.every((other) => Math.abs(other.y - height) >= 13);
    const y = offsets.map((down) => top + down).find(isFree);
    if (y === undefined) return;
    this.labels.push({ x, y, halfWidth });

    pen.textAlign = "center";
    pen.strokeStyle = "#ffffffd0"; // a pale edge keeps it legible on any ground
    pen.lineWidth = 3;
    pen.strokeText(short, x, y);
    pen.fillStyle = colour;
    pen.fillText(short, x, y);
  }
}
