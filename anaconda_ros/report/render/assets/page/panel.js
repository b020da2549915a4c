// A panel is a card that answers one question. To add one, put a file into panels/ that calls `addPanel`.

const panels = [];

/**
 * Register a panel, which has these keys:
 *   id, heading       its card's id and title
 *   place, order      "scores", "left", "middle", "right" or "below", and its rank there
 *   applies(data)     optional: whether this report has the panel. `data` is from page_data.py, plus `answers`
 *   fill(card, data, page)  writes the content. main.js says what `page` has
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

/** Add a paragraph of small print with names, some of which may be behind a button. It is left out if there is none. */
function addNamesDetail(card, intro, names) {
  if (names.length) addNames(addDetail(card, `${intro}: `), names);
}

/** Add a list whose entries each start with a button. */
function addList(card, tag) {
  const list = Object.assign(addText(card, tag), { className: "links" });
  useArrowKeys(list, "button.go");
  return list;
}

/** Add an entry, with a mark if it has one on the map. Returns its {button}, and the {body} for further lines. */
function addEntry(list, onclick, mark) {
  const entry = addText(list, "li");
  if (mark) addText(entry, "span", mark.text).className = `number ${mark.kind}`;
  const body = addText(entry, "div");
  const button = Object.assign(addText(body, "button"), { className: "go", onclick });
  button.tabIndex = list.children.length === 1 ? 0 : -1;
  return { button, body };
}

/** Add a warning to the top of the page. `kind` is "private", "danger" or "caution". */
function addAlert(kind, headline, detail, action, onclick) {
  const alert = Object.assign(addText($("alerts"), "p"), { className: `alert alert-${kind}` });
  const words = addText(alert, "span");
  addText(words, "strong", headline);
  words.append(` ${detail}`);
  if (onclick) Object.assign(addText(alert, "button", action), { onclick, className: "on-screen" });
}

/** Add an empty table, and return its body. */
function addTable(parent, headings, caption) {
  const table = addText(parent, "table");
  addText(table, "caption", caption);
  const head = addText(addText(table, "thead"), "tr");
  for (const heading of headings) addText(head, "th", heading);
  return addText(table, "tbody");
}
