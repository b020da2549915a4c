// A panel is a card that answers one question. To add one, put a file into panels/ that calls `addPanel`.

const MOST_NAMED = 8; // cameras or targets in one sentence; answers.json has them all
const panels = [];

/**
 * Register a panel, which has these keys:
 *   id, heading       its card's id and title
 *   place, order      "scores", "left", "middle" or "right", and its rank there
 *   applies(data)     optional: whether this report has the panel. `data` is from page_data.py, plus `answers`
 *   fill(card, data, page)  writes the content. `page` is { cameras, lastRound, goToSpot, goToCamera }
 */
const addPanel = (panel) => panels.push(panel);

function showPanels(data, page) {
  for (const { id, heading, place, applies = () => true, fill } of panels.sort((a, b) => a.order - b.order)) {
    const card = Object.assign(addText($(place), "section"), { id, className: "card", hidden: !applies(data) });
    addText(card, "h2", heading);
    if (!card.hidden) fill(card, data, page);
  }
}

/** Write a large figure, what it means, and a paragraph of small print for each detail that is not empty. */
function addAnswer(card, figure, meaning, ...details) {
  const lead = addText(card, "p");
  lead.className = "lead";
  addText(lead, "strong", figure);
  lead.append(` ${meaning}`);
  for (const detail of details.filter(Boolean)) addDetail(card, detail);
}

const addDetail = (card, text) => Object.assign(addText(card, "p", text), { className: "detail" });
const addList = (card, tag) => Object.assign(addText(card, tag), { className: "links" });
const addLink = (list, onclick) => Object.assign(addText(addText(list, "li"), "button"), { onclick });

/** Add an empty table, and return its body. */
function addTable(parent, headings, caption) {
  const table = addText(parent, "table");
  addText(table, "caption", caption);
  const head = addText(addText(table, "thead"), "tr");
  for (const heading of headings) addText(head, "th", heading);
  return addText(table, "tbody");
}

const perCent = (share) => percent(share).replace(" ", "\u00a0"); // so that no line breaks within it
const squareMetres = (area) => `${quantity(area)}\u00a0m²`;
const shareText = (part, whole) => (whole ? perCent(part / whole) : "–");

function namesText(names, most = MOST_NAMED) {
  const more = names.length > most ? ` and ${names.length - most} more` : "";
  return names.slice(0, most).join(", ") + more;
}
