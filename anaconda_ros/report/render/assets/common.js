// Helpers for all the scripts, which page.py joins into one.

const $ = (id) => document.getElementById(id);

function addText(parent, tag, text = "") {
  const element = document.createElement(tag);
  element.textContent = text;
  return parent.appendChild(element);
}

function addRow(body, texts) {
  const row = addText(body, "tr");
  for (const text of texts) addText(row, "td", text);
  return row;
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);

/** Format a share as a percentage. A very small one, such as a whole district's coverage, keeps two digits. */
function percent(share) {
  const tiny = share > 0 && share < 0.01;
  return `${tiny ? (100 * share).toPrecision(2) : (100 * share).toFixed(1)} %`;
}

function quantity(number) {
  const digits = number >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 };
  return number.toLocaleString("en", digits);
}

const counted = (count, noun) => `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;

/** The least of 1, 2, 5, 10, 20, … (or 0.5, 0.2, …) that is at least `length`. */
function roundStep(length) {
  const power = 10 ** Math.floor(Math.log10(length));
  const digit = [1, 2, 5].find((candidate) => candidate * power >= length) ?? 10;
  return Number((digit * power).toPrecision(1)); // without the noise of floating point
}

/** Widen a box, {west, south, east, north}, to hold a point. */
function extend(box, x, y) {
  box.west = Math.min(box.west, x);
  box.south = Math.min(box.south, y);
  box.east = Math.max(box.east, x);
  box.north = Math.max(box.north, y);
}
