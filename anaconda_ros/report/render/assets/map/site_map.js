// The map of a site, on a canvas. The files in this folder need only common.js, the colours, and the elements within
// #viewport. They know nothing of the report's replay, panels or legend.

const LARGE_FLEET = 2000; // with this many cameras, links and the edges of footprints would hide the ground
const PICK_RADIUS = 12; // pixels
const SAME_DOT = 4; // pixels; cameras that are nearer than this cannot be clicked apart

class SiteMap {
  /**
   * `data` has the site's shapes, as page_data.py packs them, and `cameras` each camera's {id, label}.
   * `onSelect` takes the index of the camera that was clicked, or null.
   */
  constructor(data, cameras, onSelect) {
    this.cameras = cameras;
    this.canvas = $("map");
    this.viewport = new Viewport(data.unit, () => this.redraw());
    this.painter = new Painter(this.canvas, this.viewport);
    this.ground = new GroundLayer(this.painter, data);
    this.cameraLayer = new CameraLayer(this.painter, cameras);
    this.marks = new Marks($("marks"));
    this.targets = data.targets.map(([name, weight, x, y]) => ({ name, weight, x, y }));
    this.heat = data.heat && new HeatMap(data.heat);
    this.layers = { links: true, heat: false, bands: false }; // call `redraw` after a change
    this.highlight = null; // a placed outline or a place, to which the map draws attention

    // Fit shows the area, and every place where a camera has been.
    this.viewport.whole = boxOf(this.ground.area);
    for (const [, x, y] of data.views) extend(this.viewport.whole, x, y);

    const onClick = (event) => {
      this.showHint(event); // a finger cannot hover
      onSelect(this.nextCameraAt(event));
    };
    const advise = (text) => this.showAdvice(text);
    listenToPointers(this.canvas, this.viewport, { onHover: (event) => this.showHint(event), onClick, advise });
    listenToWheel(this.canvas, this.viewport, advise);
    listenToKeysAndButtons(this.canvas, this.viewport);
    setUpParts(data.parts, this.viewport);
    this.canvas.onpointerleave = this.canvas.onblur = () => ($("hint").hidden = true);
    new ResizeObserver(() => this.resize()).observe(this.canvas);
  }

  /**
   * Show a round: {number, views, targets, movingTargets}. `views` maps a camera's index to its view, and `targets` is
   * the set of the fixed targets in view. `selected` is a camera's index, or null.
   */
  show(round, selected) {
    this.round = round;
    this.selected = selected;
    this.redraw();
  }

  resize() {
    const width = this.canvas.clientWidth || 1;
    const height = this.canvas.clientHeight || 1;
    this.painter.pixelRatio = devicePixelRatio;
    this.canvas.width = width * devicePixelRatio;
    this.canvas.height = height * devicePixelRatio;
    this.viewport.resize(width, height);
    if (this.round) this.draw(); // at once, since a canvas that is resized goes blank
  }

  /** Bring a camera onto the screen, and near enough to make out its footprint. */
  reveal(view) {
    const { west, south, east, north } = this.ground.footprint(view).outline;
    this.revealPlace(view, Math.max(east - west, north - south));
  }

  /** Bring a place onto the screen, and near enough to make out something of this size in metres. */
  revealPlace(place, size) {
    const { viewport } = this;
    const pixels = size * viewport.scale;
    const tiny = pixels > 0 && pixels < 30;
    if (tiny) viewport.zoom(90 / pixels);
    if (tiny || !viewport.shows(place)) viewport.centreOn(place);
  }

  /** The places that the pointer is on: the nearest, and any others under the same dot. */
  placesAt(places, event) {
    const distance = (place, [left, top]) => {
      const [placeLeft, placeTop] = this.viewport.toScreen(place);
      return Math.hypot(placeLeft - left, placeTop - top);
    };
    const pointer = [event.offsetX, event.offsetY];
    const near = places.filter((place) => distance(place, pointer) < PICK_RADIUS);
    if (!near.length) return [];
    const nearest = near.reduce((one, other) => (distance(other, pointer) < distance(one, pointer) ? other : one));
    return near.filter((place) => distance(place, this.viewport.toScreen(nearest)) < SAME_DOT);
  }

  /** The camera that a click selects, or null. Where several share a dot, each click takes the next. */
  nextCameraAt(event) {
    const here = this.placesAt([...this.round.views.values()], event).map((view) => view.camera);
    return here.length ? here[(here.indexOf(this.selected) + 1) % here.length] : null;
  }

  /** Say where the pointer is, and what it is on. */
  showHint(event) {
    const views = this.placesAt([...this.round.views.values()], event);
    const [target] = this.placesAt([...this.targets, ...this.round.movingTargets], event);
    const { x, y } = views[0] ?? target ?? this.viewport.toSite(event.offsetX, event.offsetY);
    const cameras = views.map((view) => this.cameras[view.camera]);
    const words = [];
    if (cameras.length > 1) words.push(cameras.map(({ id }) => id).join(", "), "click to select each in turn");
    else if (cameras.length) words.push(cameras[0].id, cameras[0].label);
    else if (target?.id) words.push(`target ${target.id}`, target.seen ? "in view" : "not in view");
    else if (target) words.push(target.name || "target", `weight ${target.weight}`);
    const obstacle = words.length ? null : this.ground.obstacleAt({ x, y });
    if (obstacle) words.push(`obstacle, ${obstacle.height} m high`);
    words.push(`${x.toFixed(1)} m east, ${y.toFixed(1)} m north`);
    $("hint").textContent = words.filter(Boolean).join(" · ");
    $("hint").hidden = false;
  }

  /** Say for a moment how to move the map. */
  showAdvice(text) {
    $("advice").textContent = text;
    $("advice").hidden = false;
    clearTimeout(this.adviceTimer);
    this.adviceTimer = setTimeout(() => ($("advice").hidden = true), 1500);
  }

  /** Draw before the next frame: once, however often this is called. */
  redraw() {
    if (this.drawPending) return;
    this.drawPending = true;
    requestAnimationFrame(() => {
      this.drawPending = false;
      if (this.viewport.width && this.round) this.draw();
    });
  }

  draw() {
    const { painter, viewport, ground, cameraLayer, layers, round } = this;
    const views = [...round.views.values()];
    const groups = groupByPlace(views.filter((view) => viewport.shows(view)));
    const size = Math.min(1, (120 / (groups.length || 1)) ** 0.3); // of dots and lines, which shrink if there are many
    const selected = round.views.get(this.selected);
    painter.clear();

    const heat = layers.heat ? this.heat.layers(round.number) : null;
    ground.draw(views, { heat, bands: layers.bands, withEdges: groups.length < LARGE_FLEET });
    if (selected) {
      const style = { fill: `${painter.colour("footprint")}70`, stroke: painter.colour("ink"), width: 2.5 };
      painter.paint([ground.footprint(selected)], style);
    }
    if (layers.links) cameraLayer.drawLinks(round, size, Boolean(selected));
    if (this.highlight) this.drawHighlight();
    cameraLayer.drawDots(groups, size, layers.bands || layers.heat); // a rim shows against dark ground
    // Names come in the order of their importance, since one that is in the way of an earlier one is left out.
    if (selected) cameraLayer.drawSelected(selected, round);
    ground.drawBrokenZoneNames();
    drawTargets(painter, this.targets, round.targets);
    drawMovingTargets(painter, round.movingTargets);
    ground.drawZoneNames();
    if (groups.length <= MAX_NAMES) cameraLayer.drawNames(groups, selected);
    this.marks.place(viewport, this.highlight);
    this.showScaleBar();
  }

  drawHighlight() {
    const { painter, highlight } = this;
    const red = painter.colour("missed");
    if (highlight.outline) return painter.paint([highlight], { fill: `${red}30`, stroke: red, width: 2.5 });
    painter.drawRing(highlight, 22, "white", 7);
    painter.drawRing(highlight, 22, painter.colour("ink"), 3);
  }

  showScaleBar() {
    const { scale } = this.viewport;
    const metres = roundStep(60 / scale);
    $("scale").style.width = `${metres * scale}px`;
    $("scale").textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
  }
}
