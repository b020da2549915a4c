// The map, on a canvas. Blind spots are whatever ground no footprint is painted over.
//
// An outline is a path in metres, with its box. It is painted as {outline, x, y}: placed at a camera, or at the site's
// corner. A colour with two more hex digits is partly transparent.

const LARGE_FLEET = 2000; // with this many cameras, links and the edges of footprints would hide the ground
const MAX_NAMES = 25; // of cameras, and of targets, on the screen
const PICK_RADIUS = 12; // pixels
const FINER_BANDS = ["detect", "observe", "recognise", "identify"]; // in the order of a view's ranges

/** An outline, from the rings that page_data.py packs. */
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

/** Diagonal lines, as a pattern to fill with. */
function hatching(pen, colour) {
  const tile = Object.assign(document.createElement("canvas"), { width: 8, height: 8 });
  const tilePen = tile.getContext("2d");
  tilePen.strokeStyle = colour;
  tilePen.stroke(new Path2D("M-4 4L4 -4M0 8L8 0M4 12L12 4"));
  return pen.createPattern(tile, "repeat");
}

class SiteMap {
  /** `onSelect` takes the index of the camera that was clicked, or null. */
  constructor(data, cameras, onSelect) {
    this.data = data;
    this.cameras = cameras;
    this.canvas = $("map");
    this.pen = this.canvas.getContext("2d");
    const style = getComputedStyle(document.documentElement);
    const colours = {};
    this.colour = (name) => (colours[name] ??= style.getPropertyValue(`--${name}`).trim());

    this.hatching = hatching(this.pen, this.colour("private"));

    const [cornerX, cornerY] = data.corner;
    const placed = (rings) => ({ outline: unpackOutline(rings, data.unit), x: cornerX, y: cornerY });
    this.area = placed(data.area);
    this.obstacles = data.obstacles.map(([height, low, rings]) => ({ height, low, ...placed(rings) }));
    this.lowObstacles = this.obstacles.filter(({ low }) => low);
    this.highObstacles = this.obstacles.filter(({ low }) => !low);
    this.ignored = data.ignored.map(placed);
    this.unreachable = data.unreachable.map(placed);
    this.zones = data.zones.map(([name, weight, rings, isPrivate]) => {
      const text = isPrivate ? `${name} (private)` : `${name} ×${weight}`;
      return { text, isPrivate, ...placed(rings) };
    });
    this.weightedZones = this.zones.filter(({ isPrivate }) => !isPrivate);
    this.privateZones = this.zones.filter(({ isPrivate }) => isPrivate);
    this.spots = data.blindSpots.map(placed);
    this.spot = null; // the one that is outlined
    this.spotNumbers = new SpotNumbers(data.answers.blind_spots);
    this.targets = data.targets.map(([name, weight, x, y]) => ({ name, weight, x, y }));
    this.heat = data.tour?.visits ? new HeatMap(data.tour) : null;
    this.outlines = []; // of footprints; each is unpacked when it is first shown

    this.viewport = new Viewport(this.wholeSite(), data.unit, () => this.redraw());
    listenToPointers(this.canvas, this.viewport, {
      onHover: (event) => this.showHint(event),
      onClick: (event) => onSelect(this.nearest(this.round.views.values(), event)?.camera ?? null),
    });
    listenToWheel(this.canvas, this.viewport);
    listenToKeysAndButtons(this.canvas, this.viewport);
    this.canvas.onpointerleave = () => ($("hint").hidden = true);
    new ResizeObserver(() => this.resize()).observe(this.canvas);
  }

  /** The box around the area, and around every place where a camera has been. */
  wholeSite() {
    const box = boxOf(this.area);
    for (const [, cameraX, cameraY] of this.data.views) extend(box, cameraX, cameraY);
    return box;
  }

  show(round, selected) {
    this.round = round;
    this.selected = selected;
    this.redraw();
  }

  resize() {
    const width = this.canvas.clientWidth || 1;
    const height = this.canvas.clientHeight || 1;
    this.pixelRatio = devicePixelRatio;
    this.canvas.width = width * this.pixelRatio;
    this.canvas.height = height * this.pixelRatio;
    this.viewport.resize(width, height);
    this.draw(); // at once, since a canvas that is resized goes blank
  }

  /** Bring a camera onto the screen, and near enough to make out its footprint. */
  reveal(view) {
    const { viewport } = this;
    const { west, south, east, north } = this.footprint(view).outline;
    const pixels = Math.max(east - west, north - south) * viewport.scale;
    const tiny = pixels > 0 && pixels < 30;
    if (tiny) viewport.zoom(90 / pixels);
    if (tiny || !viewport.shows(view)) viewport.centreOn(view);
  }

  /** Outline a blind spot, and fill the screen with it. */
  revealSpot(index) {
    this.spot = this.spots[index];
    this.viewport.frame(boxOf(this.spot));
  }

  /** The tallest of the obstacles at a place that have a height, if any. */
  obstacleAt(place) {
    this.pen.resetTransform();
    const holds = ({ outline, x, y }) => this.pen.isPointInPath(outline.path, place.x - x, place.y - y, "evenodd");
    const here = this.obstacles.filter((obstacle) => obstacle.height !== null && holds(obstacle));
    return here.sort((one, other) => other.height - one.height)[0];
  }

  /** The place that the pointer is on, or null. */
  nearest(places, event) {
    let nearest = null;
    let leastDistance = PICK_RADIUS;
    for (const place of places) {
      const [left, top] = this.viewport.toScreen(place);
      const distance = Math.hypot(left - event.offsetX, top - event.offsetY);
      if (distance < leastDistance) {
        nearest = place;
        leastDistance = distance;
      }
    }
    return nearest;
  }

  /** Say where the pointer is, and which camera or target it is on. */
  showHint(event) {
    const near = this.nearest([...this.round.views.values(), ...this.targets], event);
    const camera = this.cameras[near?.camera];
    const words = [];
    if (camera) words.push(camera.id, camera.label);
    else if (near) words.push(near.name || "target", `weight ${near.weight}`);
    const { x, y } = near ?? this.viewport.toSite(event.offsetX, event.offsetY);
    const obstacle = near ? null : this.obstacleAt({ x, y });
    if (obstacle) words.push(`obstacle, ${obstacle.height} m high`);
    words.push(`${x.toFixed(1)} m east, ${y.toFixed(1)} m north`);
    $("hint").textContent = words.filter(Boolean).join(" · ");
    $("hint").hidden = false;
  }

  footprint({ outlineIndex, x, y }) {
    this.outlines[outlineIndex] ??= unpackOutline(this.data.outlines[outlineIndex], this.data.unit);
    return { outline: this.outlines[outlineIndex], x, y };
  }

  /** Draw before the next frame: once, however often this is called. */
  redraw() {
    if (this.drawPending) return;
    this.drawPending = true;
    requestAnimationFrame(() => {
      this.drawPending = false;
      if (this.viewport.width) this.draw();
    });
  }

  draw() {
    const { pen, colour, viewport } = this;
    const views = [...this.round.views.values()];
    const onScreen = views.filter((view) => viewport.shows(view));
    const size = Math.min(1, (120 / (onScreen.length || 1)) ** 0.3); // of dots and lines, which shrink if there are many
    const selected = this.round.views.get(this.selected);
    this.drawInPixels();
    pen.clearRect(0, 0, viewport.width, viewport.height);
    pen.lineJoin = "round";
    this.labels = [];

    this.drawGround(views, onScreen.length < LARGE_FLEET);
    if ($("links").checked) for (const view of views) this.drawLinks(view, size);
    if (this.spot) this.paint([this.spot], { fill: `${colour("missed")}30`, stroke: colour("missed"), width: 2.5 });
    if ($("bands").checked) for (const view of onScreen) this.drawDot(view, 4 * size, "white"); // against dark blue
    for (const view of onScreen) this.drawDot(view, 3 * size, colour("ink"));
    // Names come in the order of their importance, since one that is in the way of an earlier one is left out.
    if (selected) this.drawSelected(selected);
    this.drawTargets();
    this.drawMovingTargets();
    this.drawZoneNames();
    if (onScreen.length <= MAX_NAMES) for (const view of onScreen) this.drawCameraName(view);
    this.spotNumbers.place(viewport);
    this.showScaleBar();
  }

  drawGround(views, withEdges) {
    const { colour } = this;
    const footprints = views.map((view) => this.footprint(view));
    if ($("heat").checked) this.drawHeat();
    else this.paint([this.area], { fill: colour("unwatched") });
    this.paint(this.unreachable, { fill: colour("unreachable") });
    this.paint(this.ignored, { fill: colour("ignored") });
    this.paint(this.privateZones, { fill: colour("ignored") });
    const blue = colour("footprint");
    if ($("bands").checked) {
      this.drawBands(views);
      if (withEdges) this.paint(footprints, { stroke: `${blue}80`, width: 0.6 });
    } else {
      this.paint(footprints, { fill: colour("seen") });
      // Faint, so that overlaps add up to a darker blue.
      if (withEdges) this.paint(footprints, { fill: `${blue}26`, stroke: `${blue}b0`, width: 0.8 });
    }
    // Fade the parts of footprints outside the area, since they do not count.
    this.paint([this.beyondArea()], { fill: $("heat").checked ? "white" : "#ffffffc0" });
    this.paint(this.lowObstacles, { fill: colour("low"), stroke: "#7b828a" });
    this.paint(this.highObstacles, { fill: colour("obstacle"), stroke: "#7b828a" });
    this.paint([this.area], { stroke: colour("ink") });
    this.paint(this.weightedZones, { stroke: colour("zone"), width: 1.6, dash: [6, 4] });
    const { scale } = this.viewport;
    this.hatching.setTransform(new DOMMatrix().scale(1 / scale, -1 / scale)); // the same lines at any zoom
    this.paint(this.privateZones, { fill: this.hatching, stroke: colour("private"), width: 1.6 });
  }

  drawHeat() {
    const { heat, round } = this;
    this.paint([this.area], { fill: heat.unseenColour(round.number) });
    for (const [viewIndex, fill] of heat.layers(round.number)) {
      const [, x, y, outlineIndex] = this.data.views[viewIndex];
      this.paint([this.footprint({ outlineIndex, x, y })], { fill });
    }
  }

  /** Each band is the part of a footprint within some range of its camera. The finest is painted last. */
  drawBands(views) {
    const { colour } = this;
    const withLens = views.filter((view) => view.ranges);
    const withoutLens = views.filter((view) => !view.ranges);
    this.paint(withoutLens.map((view) => this.footprint(view)), { fill: colour("unknown") });
    this.paint(withLens.map((view) => this.footprint(view)), { fill: colour("coarser") });
    for (const [band, name] of FINER_BANDS.entries()) {
      const pieces = withLens.map((view) => ({ ...this.footprint(view), within: view.ranges[band] * this.data.unit }));
      this.paint(pieces, { fill: colour(name) });
    }
  }

  /** The screen, with the area as a hole in it. */
  beyondArea() {
    const { width, height, scale } = this.viewport;
    const { outline, x, y } = this.area;
    const topLeft = this.viewport.toSite(0, 0);
    const path = new Path2D(outline.path);
    path.rect(topLeft.x - x, topLeft.y - y, width / scale, -height / scale);
    const endless = { west: -Infinity, south: -Infinity, east: Infinity, north: Infinity, farthest: Infinity };
    return { outline: { path, ...endless }, x, y };
  }

  drawSelected(view) {
    const { colour } = this;
    this.paint([this.footprint(view)], { fill: `${colour("footprint")}70`, stroke: colour("ink"), width: 2.5 });
    if ($("links").checked) this.drawLinks(view, 2);
    this.drawDot(view, 8, "white");
    this.drawDot(view, 6, colour("ink"));
    this.drawCameraName(view);
  }

  /** An arrow to the listener from each camera that it heard. */
  drawLinks(listener, width) {
    const { pen, viewport } = this;
    const [x, y] = viewport.toScreen(listener);
    pen.strokeStyle = this.colour("link");
    pen.lineWidth = width;
    pen.beginPath();
    for (const camera of listener.heard) {
      const sender = this.round.views.get(camera);
      if (!sender) continue; // it has left
      const [fromX, fromY] = viewport.toScreen(sender);
      if (Math.max(x, fromX) < 0 || Math.min(x, fromX) > viewport.width) continue;
      if (Math.max(y, fromY) < 0 || Math.min(y, fromY) > viewport.height) continue;
      pen.moveTo(fromX, fromY);
      pen.lineTo(x, y);

      if (Math.hypot(x - fromX, y - fromY) < 20) continue; // too short for a head
      const back = Math.atan2(fromY - y, fromX - x);
      const at = (away, turn) => [x + away * width * Math.cos(back + turn), y + away * width * Math.sin(back + turn)];
      pen.moveTo(...at(11, 0.28));
      pen.lineTo(...at(4, 0)); // the tip stops short of the listener's dot
      pen.lineTo(...at(11, -0.28));
    }
    pen.stroke();
  }

  drawTargets() {
    const { pen, viewport } = this;
    const few = this.targets.filter((target) => viewport.shows(target)).length <= MAX_NAMES;
    const r = few ? 6 : 3;
    for (const [index, target] of this.targets.entries()) {
      if (!viewport.shows(target)) continue;
      const [x, y] = viewport.toScreen(target);
      const seen = this.round.targets.has(index);
      const diamond = `M${x - r} ${y}l${r} ${r}l${r} ${-r}l${-r} ${-r}z`;
      const cross = `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
      const path = new Path2D(seen ? diamond : cross);
      const colour = this.colour(seen ? "found" : "missed");
      pen.fillStyle = pen.strokeStyle = colour;
      pen.lineWidth = r / 2;
      pen.fill(path);
      pen.stroke(path);
      if (few) this.drawLabel(target.name, target, -11, colour);
    }
  }

  drawMovingTargets() {
    for (const target of this.round.movingTargets) {
      this.drawDot(target, 6, "white");
      this.drawDot(target, 4.5, this.colour(target.seen ? "found" : "missed"));
    }
  }

  drawZoneNames() {
    for (const { outline, text, isPrivate, x, y } of this.zones) {
      const middle = { x: x + (outline.west + outline.east) / 2, y: y + (outline.south + outline.north) / 2 };
      const pixelsWide = (outline.east - outline.west) * this.viewport.scale;
      if (pixelsWide > 50) this.drawLabel(text, middle, 4, this.colour(isPrivate ? "private" : "zone"));
    }
  }

  drawCameraName(view) {
    this.drawLabel(this.cameras[view.camera].id, view, 20, this.colour("ink"));
  }

  showScaleBar() {
    const { scale } = this.viewport;
    const metres = roundStep(60 / scale);
    $("scale").style.width = `${metres * scale}px`;
    $("scale").textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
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

  /** Write a name `down` pixels below a place, unless an earlier one is in the way. */
  drawLabel(text, place, down, colour) {
    if (!text) return;
    const { pen } = this;
    const short = text.length > 32 ? `${text.slice(0, 31)}…` : text;
    const [left, top] = this.viewport.toScreen(place);
    const y = top + down;
    pen.font = "12px sans-serif";
    const halfWidth = pen.measureText(short).width / 2 + 2;
    // A name at the edge moves in, so that it is not cut off.
    const x = this.viewport.shows(place) ? clamp(left, halfWidth, this.viewport.width - halfWidth) : left;
    const inTheWay = (other) => Math.abs(other.x - x) < other.halfWidth + halfWidth && Math.abs(other.y - y) < 13;
    if (this.labels.some(inTheWay)) return;
    this.labels.push({ x, y, halfWidth });

    pen.textAlign = "center";
    pen.strokeStyle = "#ffffffd0"; // a pale edge keeps it legible on any ground
    pen.lineWidth = 3;
    pen.strokeText(short, x, y);
    pen.fillStyle = colour;
    pen.fillText(short, x, y);
  }
}
