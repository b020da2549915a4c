// Amounts, names and places in words. No line breaks between a number and its unit.

const MOST_NAMED = 8; // cameras or targets in one sentence, until the reader asks for the rest

const perCent = (share) => percent(share).replace(" ", "\u00a0");
const squareMetres = (area) => `${quantity(area)}\u00a0m²`;
const shareText = (part, whole) => (whole ? perCent(part / whole) : "–");
const seconds = (time) => `${time.toLocaleString("en", { maximumFractionDigits: time < 10 ? 2 : 1 })}\u00a0s`;

/** Append the names as the end of a sentence. Beyond `most`, they are behind a button, except on paper. */
function addNames(parent, names, most = MOST_NAMED) {
  if (names.length <= most + 1) return parent.append(`${names.join(", ")}.`);
  parent.append(names.slice(0, most).join(", "));
  const rest = Object.assign(addText(parent, "span", `, ${names.slice(most).join(", ")}`), { className: "folded" });
  const toggle = Object.assign(addText(parent, "span", " "), { className: "on-screen" });
  const more = Object.assign(addText(toggle, "button", `and ${names.length - most} more`), { className: "more" });
  more.setAttribute("aria-expanded", false);
  more.onclick = () => {
    const isFolded = rest.classList.toggle("folded");
    more.textContent = isFolded ? `and ${names.length - most} more` : "(show fewer)";
    more.setAttribute("aria-expanded", !isFolded);
  };
  parent.append(".");
}

/** How to find a point of answers.json: "7 m W of gate (x 3.0 m, y 4.5 m)". */
function placeText({ nearest_camera: camera, x, y, latitude, longitude }) {
  const onSite = `x\u00a0${x.toFixed(1)}\u00a0m, y\u00a0${y.toFixed(1)}\u00a0m`;
  const degrees = (angle, sides) => `${Math.abs(angle).toFixed(5)}°\u00a0${sides[angle < 0 ? 1 : 0]}`;
  const coordinates = latitude === null ? onSite : `${degrees(latitude, "NS")}, ${degrees(longitude, "EW")}`;
  if (!camera) return `at ${coordinates}`;
  const metres = Number(camera.distance.toFixed(camera.distance < 10 ? 1 : 0));
  const way = metres ? `${metres}\u00a0m ${camera.direction} of ${camera.id}` : `right under ${camera.id}`;
  return `${way} (${coordinates})`;
}
