const BAND_WORDS = {
  identify: ["Identify", "know a stranger again"],
  recognise: ["Recognise", "know a familiar face"],
  observe: ["Observe", "see what they do"],
  detect: ["Detect", "notice a person"],
  coarser: ["Coarser", "too coarse to rely on"],
};
const CAPTION =
  "Shares of the seen area in the bands of IEC 62676-4. px/m is pixels per metre. Light and focus are not modelled.";

function fill(card, { answers: { density, ground } }) {
  if (!ground.seen) return addAnswer(card, "Nothing", "is seen.");
  if (!density) {
    const why = "The disc model has no lens. Give cameras the model ptz or fixed to see the bands of IEC 62676-4.";
    return addAnswer(card, "Not known:", "nothing is seen through a known lens.", why);
  }
  const rows = addTable(card, ["enough to", "px/m", "share", "or better"], CAPTION);
  const addBand = (colour, name, meaning, ...cells) => {
    const [first] = addRow(rows, ["", ...cells]).cells;
    addText(first, "i").className = `swatch ${colour}`;
    first.append(name);
    addText(first, "small", meaning);
  };
  for (const band of [...density.bands].reverse()) {
    const least = band.pixels_per_metre;
    if (!least && !band.area) continue;
    const shares = [perCent(band.share), least ? perCent(band.share_or_better) : ""];
    addBand(band.name, ...BAND_WORDS[band.name], least || "less", ...shares);
  }
  const { share } = density.unknown;
  if (share) addBand("unknown", "Not known", "no lens, as in the disc model", "", perCent(share), "");
}

const applies = ({ answers }) => answers.ground.total > 0;
addPanel({ id: "answer-density", heading: "In how much detail?", place: "right", order: 2, applies, fill });
