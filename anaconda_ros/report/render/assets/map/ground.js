// The map's lowest layer. Blind spots are whatever ground no footprint is painted over.

const FINER_BANDS = ["detect", "observe", "recognise", "identify"]; // in the order of a view's ranges

/** Draws the area with its obstacles and zones, and the footprints on it. */
class GroundLayer {
  constructor(painter, data) {
    this.painter = painter;
    this.data = data;
    this.hatching = hatching(painter.pen, painter.colour("private"));
    this.area = this.placed(data.area);
    this.obstacles = data.obstacles.map(([height, low, rings]) => ({ height, low, ...this.placed(rings) }));
    this.lowObstacles = this.obstacles.filter(({ low }) => low);
    this.highObstacles = this.obstacles.filter(({ low }) => !low);
    this.ignored = data.ignored.map((rings) => this.placed(rings));
    this.unreachable = data.unreachable.map((rings) => this.placed(rings));
    this.zones = data.zones.map(([name, weight, rings, isPrivate, isBroken]) => {
      return { name, weight, isPrivate, isBroken, ...this.placed(rings) };
    });
    this.outlines = []; // of footprints; each is unpacked when it is first shown
  }

  /** A shape of the site, from its packed rings. */
  placed(rings) {
    const [x, y] = this.data.corner;
    return { outline: unpackOutline(rings, this.data.unit), x, y };
  }

  footprint({ outlineIndex, x, y }) {
    this.outlines[outlineIndex] ??= unpackOutline(this.data.outlines[outlineIndex], this.data.unit);
    return { outline: this.outlines[outlineIndex], x, y };
  }

  /** The tallest of the obstacles at a place that have a height, if any. */
  obstacleAt(place) {
    const here = this.obstacles.filter((obstacle) => obstacle.height !== null && this.painter.holds(obstacle, place));
    return here.sort((one, other) => other.height - one.height)[0];
  }

  /** `heat` is null, or what `HeatMap.layers` returns. `bands` says whether to show the detail. */
  draw(views, { heat, bands, withEdges }) {
    const { painter } = this;
    const { colour } = painter;
    const privateZones = this.zones.filter(({ isPrivate }) => isPrivate);
    painter.paint([this.area], { fill: colour(heat ? "never" : "unwatched") });
    if (heat) this.drawHeat(heat);
    painter.paint(this.unreachable, { fill: colour("unreachable") });
    painter.paint([...this.ignored, ...privateZones], { fill: colour("ignored") });
    this.drawFootprints(views, bands, withEdges);
    // Fade the parts of footprints outside the area, since they do not count.
    painter.paint([this.beyondArea()], { fill: heat ? "white" : "#ffffffc0" });
    painter.paint(this.lowObstacles, { fill: colour("low"), stroke: "#7b828a" });
    painter.paint(this.highObstacles, { fill: colour("obstacle"), stroke: "#7b828a" });
    painter.paint([this.area], { stroke: colour("ink") });

    const plainZones = this.zones.filter(({ isPrivate, isBroken }) => !isPrivate && !isBroken);
    painter.paint(plainZones, { stroke: colour("zone"), width: 1.6, dash: [6, 4] });
    const { scale } = painter.viewport;
    this.hatching.setTransform(new DOMMatrix().scale(1 / scale, -1 / scale)); // the same lines at any zoom
    painter.paint(privateZones, { fill: this.hatching, stroke: colour("private"), width: 1.6 });
    const brokenZones = this.zones.filter(({ isBroken }) => isBroken);
    painter.paint(brokenZones, { stroke: "white", width: 7 }); // against the heat map's own reds
    painter.paint(brokenZones, { stroke: colour("missed"), width: 3.5 });
  }

  drawHeat(layers) {
    for (const [viewIndex, fill] of layers) {
      const [, x, y, outlineIndex] = this.data.views[viewIndex];
      this.painter.paint([this.footprint({ outlineIndex, x, y })], { fill });
    }
  }

  drawFootprints(views, bands, withEdges) {
    const { painter } = this;
    const footprints = views.map((view) => this.footprint(view));
    const blue = painter.colour("footprint");
    if (bands) {
      this.drawBands(views);
      if (withEdges) painter.paint(footprints, { stroke: `${blue}80`, width: 0.6 });
    } else {
      painter.paint(footprints, { fill: painter.colour("seen") });
      // Faint, so that overlaps add up to a darker blue.
      if (withEdges) painter.paint(footprints, { fill: `${blue}26`, stroke: `${blue}b0`, width: 0.8 });
    }
  }

  /** Each band is the part of a footprint within some range of its camera. The finest is painted last. */
  drawBands(views) {
    const { painter } = this;
    const { colour } = painter;
    const withLens = views.filter((view) => view.ranges);
    const withoutLens = views.filter((view) => !view.ranges);
    painter.paint(withoutLens.map((view) => this.footprint(view)), { fill: colour("unknown") });
    painter.paint(withLens.map((view) => this.footprint(view)), { fill: colour("coarser") });
    for (const [band, name] of FINER_BANDS.entries()) {
      const pieces = withLens.map((view) => ({ ...this.footprint(view), within: view.ranges[band] * this.data.unit }));
      painter.paint(pieces, { fill: colour(name) });
    }
  }

  /** The screen, with the area as a hole in it. */
  beyondArea() {
    const { width, height, scale } = this.painter.viewport;
    const { outline, x, y } = this.area;
    const topLeft = this.painter.viewport.toSite(0, 0);
    const path = new Path2D(outline.path);
    path.rect(topLeft.x - x, topLeft.y - y, width / scale, -height / scale);
    const endless = { west: -Infinity, south: -Infinity, east: Infinity, north: Infinity, farthest: Infinity };
    return { outline: { path, ...endless }, x, y };
  }

  /** A zone whose limit was broken is named however small it is, and above itself, where nothing covers the name. */
  drawBrokenZoneNames() {
    for (const zone of this.zones.filter(({ isBroken }) => isBroken)) {
      const { west, east, north } = boxOf(zone);
      const text = zone.name ? `Limit broken: ${zone.name}` : "Limit broken";
      this.painter.drawLabel(text, { x: (west + east) / 2, y: north }, [-8, -22], this.painter.colour("missed"), "bold");
    }
  }

  drawZoneNames() {
    const { painter } = this;
    for (const zone of this.zones.filter(({ isBroken }) => !isBroken)) {
      const { west, south, east, north } = boxOf(zone);
      if ((east - west) * painter.viewport.scale <= 50) continue;
      const text = zone.isPrivate ? `${zone.name} (private)` : `${zone.name} ×${zone.weight}`;
      const middle = { x: (west + east) / 2, y: (south + north) / 2 };
      painter.drawLabel(text, middle, [4], painter.colour(zone.isPrivate ? "private" : "zone"));
    }
  }
}
