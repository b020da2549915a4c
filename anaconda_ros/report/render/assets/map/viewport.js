// Which part of the site the map shows. On the site, {x, y} is metres east and north; on the screen, [left, top] is
// CSS pixels from the canvas's top left corner.

class Viewport {
  /** `unit` is the metres to which outlines are rounded. */
  constructor(unit, onChange) {
    this.whole = { west: 0, south: 0, east: 1, north: 1 }; // the box that Fit shows
    this.unit = unit;
    this.onChange = onChange;
    this.width = this.height = 0; // in pixels, once the page is laid out
    this.x = this.y = 0; // the place in the middle
    this.scale = this.wholeScale = 1; // pixels a metre: now, and when fitted
    this.fitted = true; // until the user pans or zooms
  }

  resize(width, height) {
    this.width = width;
    this.height = height;
    if (this.fitted) this.fit();
  }

  fit() {
    const { west, south, east, north } = this.whole;
    this.x = (west + east) / 2;
    this.y = (south + north) / 2;
    this.wholeScale = 0.94 * Math.min(this.width / (east - west), this.height / (north - south));
    this.scale = this.wholeScale;
    this.fitted = true;
    this.onChange();
  }

  toScreen({ x, y }) {
    return [this.width / 2 + (x - this.x) * this.scale, this.height / 2 - (y - this.y) * this.scale];
  }

  toSite(left, top) {
    return { x: this.x + (left - this.width / 2) / this.scale, y: this.y - (top - this.height / 2) / this.scale };
  }

  shows(place) {
    const [left, top] = this.toScreen(place);
    return left >= 0 && top >= 0 && left <= this.width && top <= this.height;
  }

  centreOn({ x, y }) {
    this.x = x;
    this.y = y;
    this.fitted = false;
    this.onChange();
  }

  /** Fill the screen with a box, and a margin around it. */
  frame({ west, south, east, north }) {
    const scale = 0.8 * Math.min(this.width / (east - west), this.height / (north - south));
    this.zoom(scale / this.scale);
    this.centreOn({ x: (west + east) / 2, y: (south + north) / 2 });
  }

  /** Drag the site by so many pixels. */
  pan(right, down) {
    this.centreOn({ x: this.x - right / this.scale, y: this.y + down / this.scale });
  }

  /** Zoom, keeping one point of the screen where it is. */
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    const fixed = this.toSite(left, top);
    const closest = Math.max(2 / this.unit, this.wholeScale); // any closer, and the rounding would show
    this.scale = clamp(this.scale * factor, this.wholeScale / 4, closest);
    const [nowLeft, nowTop] = this.toScreen(fixed);
    this.pan(left - nowLeft, top - nowTop);
  }
}
