// The map, on a canvas. Blind spots are whatever ground no footprint is painted over.
//
// An outline is a path in metres, with its box. It is painted as {outline, x, y}: placed at a camera, or at the site's
// corner. A colour with two more hex digits is partly transparent.

const CROWD = 2000; // with so many cameras, links and the edges of footprints would hide the ground
const MAX_NAMES = 25; // of cameras, and of targets, on the screen
const PICK_RADIUS = 12; // pixels

/** An outline, from the rings that page_data.py packs. */
function unpackOutline(rings, unit) {
  const outline = { path: new Path2D(), west: Infinity, south: Infinity, east: -Infinity, north: -Infinity };
  for (const steps of rings) {
    const ring = new Path2D(); // closing a long path is slow, so each ring is closed alone
    let x = 0;
    let y = 0;
    for (let n = 0; n < steps.length; n += 2) {
      x += steps[n] * unit;
      y += steps[n + 1] * unit;
      ring.lineTo(x, y);
      extend(outline, x, y);
    }
    ring.closePath();
    outline.path.addPath(ring);
  }
  return outline;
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

    const [cornerX, cornerY] = data.corner;
    const placed = (rings) => ({ outline: unpackOutline(rings, data.unit), x: cornerX, y: cornerY });
    this.area = placed(data.area);
    this.obstacles = data.obstacles.map(placed);
    this.ignored = data.ignored.map(placed);
    this.unreachable = data.unreachable.map(placed);
    this.zones = data.zones.map(([name, weight, rings]) => ({ text: `${name} ×${weight}`, ...placed(rings) }));
    this.targets = data.targets.map(([name, weight, x, y]) => ({ name, weight, x, y }));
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
    const { outline, x, y } = this.area;
    const box = { west: x + outline.west, south: y + outline.south, east: x + outline.east, north: y + outline.north };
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
    const size = Math.min(1, (120 / (onScreen.length || 1)) ** 0.3); // of dots and lines, which shrink in a crowd
    const selected = this.round.views.get(this.selected);
    this.drawInPixels();
    pen.clearRect(0, 0, viewport.width, viewport.height);
    pen.lineJoin = "round";
    this.labels = [];

    this.drawGround(views, onScreen.length < CROWD);
    if ($("links").checked) for (const view of views) this.drawLinks(view, size);
    for (const view of onScreen) this.drawDot(view, 3 * size, colour("ink"));
    // Names come in the order of their importance, since one that is in the way of an earlier one is left out.
    if (selected) this.drawSelected(selected);
    this.drawTargets();
    this.drawZoneNames();
    if (onScreen.length <= MAX_NAMES) for (const view of onScreen) this.drawCameraName(view);
    this.showScaleBar();
  }

  drawGround(views, withEdges) {
    const { colour } = this;
    const footprints = views.map((view) => this.footprint(view));
    this.paint([this.area], { fill: colour("unwatched") });
    this.paint(this.unreachable, { fill: colour("unreachable") });
    this.paint(this.ignored, { fill: colour("ignored") });
    this.paint(footprints, { fill: colour("seen") });
    const blue = colour("footprint"); // faint, so that overlaps add up to a darker one
    if (withEdges) this.paint(footprints, { fill: `${blue}26`, stroke: `${blue}b0`, width: 0.8 });
    this.paint([this.beyondArea()], { fill: "#ffffffc0" }); // what is seen there earns nothing, and fades
    this.paint(this.obstacles, { fill: colour("obstacle"), stroke: "#7b828a" });
    this.paint([this.area], { stroke: colour("ink") });
    this.paint(this.zones, { stroke: colour("zone"), width: 1.6, dash: [6, 4] });
  }

  /** The screen, with the area as a hole in it. */
  beyondArea() {
    const { width, height, scale } = this.viewport;
    const { outline, x, y } = this.area;
    const topLeft = this.viewport.toSite(0, 0);
    const path = new Path2D(outline.path);
    path.rect(topLeft.x - x, topLeft.y - y, width / scale, -height / scale);
    return { outline: { path, west: -Infinity, south: -Infinity, east: Infinity, north: Infinity }, x, y };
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

  drawZoneNames() {
    for (const { outline, text, x, y } of this.zones) {
      const middle = { x: x + (outline.west + outline.east) / 2, y: y + (outline.south + outline.north) / 2 };
      const pixelsWide = (outline.east - outline.west) * this.viewport.scale;
      if (pixelsWide > 50) this.drawLabel(text, middle, 4, this.colour("zone"));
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
      if (fill) pen.fill(path, "evenodd");
      if (stroke) pen.stroke(path);
    }
    pen.setLineDash([]);
    this.drawInPixels();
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
    const [x, top] = this.viewport.toScreen(place);
    const y = top + down;
    pen.font = "12px sans-serif";
    const halfWidth = pen.measureText(short).width / 2 + 2;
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
