// The map: a canvas in metres, y north. Blind spots are whatever ground no footprint is painted over.

const $ = (id) => document.getElementById(id);

/** A path and its box, from the rings that page.py packs. */
function unpack(rings, unit) {
  const path = new Path2D();
  let [west, south, east, north] = [Infinity, Infinity, -Infinity, -Infinity];
  for (const ring of rings) {
    const part = new Path2D(); // closing a long path is slow, so each ring is closed alone
    for (let n = 0, x = 0, y = 0; n < ring.length; n += 2) {
      x += ring[n] * unit;
      y += ring[n + 1] * unit;
      part.lineTo(x, y);
      [west, south, east, north] = [Math.min(west, x), Math.min(south, y), Math.max(east, x), Math.max(north, y)];
    }
    part.closePath();
    path.addPath(part);
  }
  return { path, west, south, east, north };
}

class SiteMap {
  constructor(data, onSelect) {
    this.data = data;
    this.canvas = $("map");
    this.pen = this.canvas.getContext("2d");
    const style = getComputedStyle(document.documentElement);
    const colours = {};
    this.colour = (name) => (colours[name] ??= style.getPropertyValue(`--${name}`).trim());
    const placed = (rings) => ({ shape: unpack(rings, data.unit), x: data.corner[0], y: data.corner[1] });
    this.area = placed(data.area);
    this.obstacles = data.obstacles.map(placed);
    this.ignored = data.ignored.map(placed);
    this.unreachable = data.unreachable.map(placed);
    this.zones = data.zones.map(([name, weight, rings]) => ({ text: `${name} ×${weight}`, ...placed(rings) }));
    this.targets = data.targets.map(([name, weight, x, y]) => ({ name, weight, x, y }));
    this.outlines = [];
    this.fitted = true;
    this.listen(onSelect);
    new ResizeObserver(() => this.resize()).observe(this.canvas);
  }

  show(round, selected) {
    [this.round, this.selected] = [round, selected];
    this.redraw();
  }

  resize() {
    [this.width, this.height] = [this.canvas.clientWidth || 1, this.canvas.clientHeight || 1];
    this.ratio = devicePixelRatio;
    [this.canvas.width, this.canvas.height] = [this.width * this.ratio, this.height * this.ratio];
    if (this.fitted) this.fit();
    this.draw();
  }

  fit() {
    const { shape, x, y } = this.area;
    let [west, south, east, north] = [x + shape.west, y + shape.south, x + shape.east, y + shape.north];
    for (const [, cx, cy] of this.data.views) {
      [west, south, east, north] = [Math.min(west, cx), Math.min(south, cy), Math.max(east, cx), Math.max(north, cy)];
    }
    [this.x, this.y] = [(west + east) / 2, (south + north) / 2];
    this.scale = this.wholeScale = 0.94 * Math.min(this.width / (east - west), this.height / (north - south));
    this.fitted = true;
    this.redraw();
  }

  toScreen({ x, y }) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scale];
  }

  toSite(left, top) {
    return [this.x + (left - this.width / 2) / this.scale, this.y - (top - this.height / 2) / this.scale];
  }

  onScreen(place) {
    const [left, top] = this.toScreen(place);
    return left >= 0 && top >= 0 && left <= this.width && top <= this.height;
  }

  pan(right, down) {
    this.x -= right / this.scale;
    this.y += down / this.scale;
    this.fitted = false;
    this.redraw();
  }

  /** Zoom, keeping one point of the screen where it is. */
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    const [x, y] = this.toSite(left, top);
    const closest = Math.max(2 / this.data.unit, this.wholeScale);
    this.scale = Math.min(Math.max(this.scale * factor, this.wholeScale / 4), closest);
    const [nowLeft, nowTop] = this.toScreen({ x, y });
    this.pan(left - nowLeft, top - nowTop);
  }

  /** Bring a camera into view, and near enough to make out its footprint. */
  reveal(sight) {
    const { west, south, east, north } = this.footprint(sight).shape;
    const size = Math.max(east - west, north - south);
    const tiny = size > 0 && size * this.scale < 30;
    if (tiny) this.zoom(90 / (size * this.scale));
    if (tiny || !this.onScreen(sight)) {
      [this.x, this.y] = [sight.x, sight.y];
      this.pan(0, 0);
    }
  }

  nearest(places, event) {
    let [best, least] = [null, 12];
    for (const place of places) {
      const [left, top] = this.toScreen(place);
      const away = Math.hypot(left - event.offsetX, top - event.offsetY);
      if (away < least) [best, least] = [place, away];
    }
    return best;
  }

  listen(onSelect) {
    const canvas = this.canvas;
    const pointers = new Map();
    let travelled = 0;
    canvas.onpointerdown = (event) => {
      if (event.button) return;
      canvas.setPointerCapture(event.pointerId);
      if (!pointers.size) travelled = 0;
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    };
    canvas.onpointermove = (event) => {
      const before = pointers.get(event.pointerId);
      if (!before) return this.hint(event);
      const now = [event.offsetX, event.offsetY];
      const other = [...pointers.values()].find((place) => place !== before);
      const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);
      if (other) this.zoom((distance(now, other) + 1) / (distance(before, other) + 1), ...other);
      else this.pan(now[0] - before[0], now[1] - before[1]);
      travelled += distance(now, before);
      pointers.set(event.pointerId, now);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => pointers.delete(event.pointerId);
    canvas.onpointerleave = () => ($("hint").hidden = true);
    canvas.onclick = (event) => {
      if (travelled < 5) onSelect(this.nearest(this.round.sights.values(), event)?.camera ?? null);
    };
    const wheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.06 : 0.002)), event.offsetX, event.offsetY);
    };
    canvas.addEventListener("wheel", wheel, { passive: false });
    canvas.onkeydown = (event) => {
      const step = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] }[event.key];
      const factor = { "+": 1.6, "=": 1.6, "-": 1 / 1.6 }[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey || !(step || factor)) return;
      event.preventDefault();
      if (step) this.pan(...step);
      else this.zoom(factor);
    };
    $("zoom-in").onclick = () => this.zoom(1.6);
    $("zoom-out").onclick = () => this.zoom(1 / 1.6);
    $("zoom-fit").onclick = () => this.fit();
  }

  hint(event) {
    const near = this.nearest([...this.round.sights.values(), ...this.targets], event);
    const [x, y] = near ? [near.x, near.y] : this.toSite(event.offsetX, event.offsetY);
    const camera = this.data.cameras[near?.camera];
    const what = camera ? camera.slice(0, 2) : near ? [near.name || "target", `weight ${near.weight}`] : [];
    $("hint").textContent = [...what, `${x.toFixed(1)} m east, ${y.toFixed(1)} m north`].filter(Boolean).join(" · ");
    $("hint").hidden = false;
  }

  footprint({ outline, x, y }) {
    return { shape: (this.outlines[outline] ??= unpack(this.data.outlines[outline], this.data.unit)), x, y };
  }

  redraw() {
    this.pending ||= requestAnimationFrame(() => {
      this.pending = 0;
      if (this.width) this.draw();
    });
  }

  /** Paint those of the placed shapes that are in view. */
  paint(items, fill, stroke, width = 1, dash = []) {
    const { pen, scale, ratio } = this;
    if (fill) pen.fillStyle = fill;
    if (stroke) pen.strokeStyle = stroke;
    pen.lineWidth = width / scale;
    pen.setLineDash(dash.map((length) => length / scale));
    for (const item of items) {
      const [left, top] = this.toScreen(item);
      const { path, west, south, east, north } = item.shape;
      if (left + east * scale < 0 || left + west * scale > this.width) continue;
      if (top - south * scale < 0 || top - north * scale > this.height) continue;
      pen.setTransform(scale * ratio, 0, 0, -scale * ratio, left * ratio, top * ratio);
      if (fill) pen.fill(path, "evenodd");
      if (stroke) pen.stroke(path);
    }
    pen.setLineDash([]);
    pen.setTransform(ratio, 0, 0, ratio, 0, 0);
  }

  draw() {
    const { pen, colour } = this;
    const sights = [...this.round.sights.values()];
    const visible = sights.filter((sight) => this.onScreen(sight));
    const size = Math.min(1, (120 / (visible.length || 1)) ** 0.3);
    const chosen = this.round.sights.get(this.selected);
    pen.setTransform(this.ratio, 0, 0, this.ratio, 0, 0);
    pen.clearRect(0, 0, this.width, this.height);
    pen.lineJoin = "round";
    this.labels = [];
    this.drawGround(sights.map((sight) => this.footprint(sight)), visible.length < 2000);
    if ($("links").checked) for (const sight of sights) this.drawLinks(sight, size);
    for (const sight of visible) this.dot(sight, 3 * size, colour("ink"));
    if (chosen) {
      this.paint([this.footprint(chosen)], `${colour("footprint")}70`, colour("ink"), 2.5);
      if ($("links").checked) this.drawLinks(chosen, 2);
      this.dot(chosen, 8, "white");
      this.dot(chosen, 6, colour("ink"));
      this.name(chosen);
    }
    this.drawTargets();
    for (const { shape, text, x, y } of this.zones) {
      const middle = { x: x + (shape.west + shape.east) / 2, y: y + (shape.south + shape.north) / 2 };
      if ((shape.east - shape.west) * this.scale > 50) this.label(text, middle, 4, colour("zone"));
    }
    if (visible.length <= 25) for (const sight of visible) this.name(sight);
    const metres = roundStep(60 / this.scale);
    $("scale").style.width = `${metres * this.scale}px`;
    $("scale").textContent = metres >= 1000 ? `${metres / 1000} km` : `${metres} m`;
  }

  drawGround(footprints, outlined) {
    const { colour } = this;
    this.paint([this.area], colour("unwatched"));
    this.paint(this.unreachable, colour("unreachable"));
    this.paint(this.ignored, colour("ignored"));
    this.paint(footprints, colour("seen"));
    if (outlined) this.paint(footprints, `${colour("footprint")}26`, `${colour("footprint")}b0`, 0.8);
    // What is seen beyond the area earns nothing, and fades.
    const [west, north] = this.toSite(0, 0);
    const { x, y, shape } = this.area;
    const path = new Path2D(shape.path);
    path.rect(west - x, north - y, this.width / this.scale, -this.height / this.scale);
    const beyond = { path, west: -Infinity, south: -Infinity, east: Infinity, north: Infinity };
    this.paint([{ shape: beyond, x, y }], "#ffffffc0");
    this.paint(this.obstacles, colour("obstacle"), "#7b828a");
    this.paint([this.area], null, colour("ink"));
    this.paint(this.zones, null, colour("zone"), 1.6, [6, 4]);
  }

  drawLinks(listener, width) {
    const { pen } = this;
    const [x, y] = this.toScreen(listener);
    pen.strokeStyle = this.colour("link");
    pen.lineWidth = width;
    pen.beginPath();
    for (const camera of listener.heard) {
      const sender = this.round.sights.get(camera);
      if (!sender) continue;
      const [fromX, fromY] = this.toScreen(sender);
      if (Math.max(x, fromX) < 0 || Math.min(x, fromX) > this.width) continue;
      if (Math.max(y, fromY) < 0 || Math.min(y, fromY) > this.height) continue;
      pen.moveTo(fromX, fromY);
      pen.lineTo(x, y);
      if (Math.hypot(x - fromX, y - fromY) < 20) continue;
      const back = Math.atan2(fromY - y, fromX - x);
      const at = (away, turn) => [x + away * width * Math.cos(back + turn), y + away * width * Math.sin(back + turn)];
      pen.moveTo(...at(11, 0.28));
      pen.lineTo(...at(4, 0));
      pen.lineTo(...at(11, -0.28));
    }
    pen.stroke();
  }

  drawTargets() {
    const { pen } = this;
    const few = this.targets.filter((target) => this.onScreen(target)).length <= 25;
    const r = few ? 6 : 3;
    this.targets.forEach((target, n) => {
      if (!this.onScreen(target)) return;
      const [x, y] = this.toScreen(target);
      const seen = this.round.targets.has(n);
      const diamond = `M${x - r} ${y}l${r} ${r}l${r} ${-r}l${-r} ${-r}z`;
      const cross = `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`;
      const path = new Path2D(seen ? diamond : cross);
      pen.fillStyle = pen.strokeStyle = this.colour(seen ? "found" : "missed");
      pen.lineWidth = r / 2;
      pen.fill(path);
      pen.stroke(path);
      if (few) this.label(target.name, target, -11, pen.fillStyle);
    });
  }

  dot(place, radius, colour) {
    this.pen.fillStyle = colour;
    this.pen.beginPath();
    this.pen.arc(...this.toScreen(place), radius, 0, 2 * Math.PI);
    this.pen.fill();
  }

  name(sight) {
    this.label(this.data.cameras[sight.camera][0], sight, 20, this.colour("ink"));
  }

  /** Write a name, unless an earlier one is in the way. */
  label(text, place, down, colour) {
    const [x, y] = this.toScreen(place);
    const short = text.length > 32 ? `${text.slice(0, 31)}…` : text;
    Object.assign(this.pen, { font: "12px sans-serif", textAlign: "center", fillStyle: colour });
    Object.assign(this.pen, { strokeStyle: "#ffffffd0", lineWidth: 3 });
    const half = this.pen.measureText(short).width / 2 + 2;
    const hits = (other) => Math.abs(other.x - x) < other.half + half && Math.abs(other.y - y - down) < 13;
    if (!short || this.labels.some(hits)) return;
    this.labels.push({ x, y: y + down, half });
    this.pen.strokeText(short, x, y + down);
    this.pen.fillText(short, x, y + down);
  }
}

/** The least of 1, 2, 5, 10, 20, … (or 0.5, 0.2, …) that is at least `length`. */
function roundStep(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  return Number((power * ([1, 2, 5].find((step) => step * power >= length) ?? 10)).toPrecision(1));
}
