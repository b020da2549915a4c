// The event log. Something that lasts has an entry for its start, and one with a duration for its end.

const KINDS = new Map([
  ["private", "Private zone"],
  ["fault", "Fault"],
  ["settings", "Settings"],
  ["manual", "Manual control"],
  ["hold", "Hold"],
  ["look", "Look"],
  ["run", "Run"],
]);

const kindText = (kind) => KINDS.get(kind) ?? kind;

/** "42 s", "5 min 3 s" or "2 h 10 min". */
function durationText(duration) {
  if (duration < 120) return seconds(duration);
  const whole = Math.round(duration);
  const minutes = Math.floor(whole / 60);
  if (minutes < 60) return `${minutes}\u00a0min ${whole % 60}\u00a0s`;
  return `${Math.floor(minutes / 60)}\u00a0h ${minutes % 60}\u00a0min`;
}

/** "2026-03-01 14:05:09" in UTC, or the text as it is if it is no time. */
function timeText(time) {
  const hasOffset = /(Z|[+-]\d\d:?\d\d)$/.test(time);
  const date = new Date(hasOffset ? time : `${time}Z`); // or the browser would take it as local time
  return Number.isNaN(date.getTime()) ? time : date.toISOString().slice(0, 19).replace("T", " ");
}

function entryText({ text, duration }) {
  return duration === null ? text : `${text} (lasted ${durationText(duration)})`;
}

function goToEntry(entry, { cameras, clock, goToMoment }) {
  const wanted = Math.min(entry.round, clock.lastRound); // the first round that was scored after it, if any was
  const index = cameras.findIndex(({ id }) => id === entry.camera);
  const who = entry.camera ? `, ${entry.camera}` : "";
  const message = `${timeText(entry.time)} UTC${who}: ${entryText(entry).replace(/\.$/, "")}.`;
  goToMoment(wanted, { first: wanted, message, camera: index < 0 ? null : index });
}

/** For each camera with such entries: the `total` seconds that have ended, and whether the last `isOpen`. */
function timeByCamera(entries) {
  const times = new Map();
  for (const { camera, duration } of entries) {
    const total = (times.get(camera)?.total ?? 0) + (duration ?? 0);
    times.set(camera, { total, isOpen: duration === null });
  }
  return times;
}

function firstNames(names, most = 4) {
  const others = names.length > most ? `, and ${counted(names.length - most, "other camera")} in the event log` : "";
  return names.slice(0, most).join(", ") + others;
}

function alertToPrivateZones(entries, page) {
  const times = [...timeByCamera(entries)].sort(([, one], [, other]) => other.total - one.total);
  const total = times.reduce((sum, [, time]) => sum + time.total, 0);
  const open = times.filter(([, time]) => time.isOpen).map(([camera]) => camera || "the run");
  const ended = times.filter(([, time]) => time.total).map(([camera, time]) => `camera ${camera} for ${durationText(time.total)}`);
  const howLong = total ? `: ${open.length ? "at least " : ""}${durationText(total)}` : " was logged";
  const details = [
    ended.length && `It was shown by ${firstNames(ended)}.`,
    open.length && `No end was logged for ${firstNames(open)}, so check where ${open.length > 1 ? "they point" : "it points"}.`,
  ];
  const detail = details.filter(Boolean).join(" ");
  addAlert("private", `Time on a private zone${howLong}.`, detail, "Show the first", () => goToEntry(entries[0], page));
}

function alertToKind(entries, level, headline, onShow) {
  const names = [...new Set(entries.map(({ camera }) => camera).filter(Boolean))];
  addAlert(level, headline, names.length ? `${names.length > 1 ? "Cameras" : "Camera"}: ${firstNames(names)}.` : "", "Show in the event log", onShow);
}

function addLogRow(body, entry, page) {
  const row = addRow(body, ["", entry.camera, "", entryText(entry)]);
  const [time, , kind] = row.cells;
  const button = Object.assign(addText(time, "button", timeText(entry.time)), { className: "name" });
  button.tabIndex = -1;
  addText(kind, "span", kindText(entry.kind)).className = "badge";
  row.dataset.kind = entry.kind;
  row.onclick = () => goToEntry(entry, page); // the button's click comes here too
  return row;
}

/** Add the menu that narrows the log to one kind. Returns the function that chooses a kind, or "" for all. */
function addKindMenu(card, events, rows) {
  const label = Object.assign(addText(card, "label", "Show "), { className: "on-screen" });
  const menu = addText(label, "select");
  addText(menu, "option", `All (${events.length})`).value = "";
  for (const kind of new Set([...KINDS.keys(), ...events.map((entry) => entry.kind)])) {
    const count = events.filter((entry) => entry.kind === kind).length;
    if (count) addText(menu, "option", `${kindText(kind)} (${count})`).value = kind;
  }
  const choose = (kind) => {
    menu.value = kind;
    for (const row of rows) {
      row.hidden = kind !== "" && row.dataset.kind !== kind;
      row.querySelector("button").tabIndex = -1;
    }
    rows.find((row) => !row.hidden).querySelector("button").tabIndex = 0;
  };
  menu.onchange = () => choose(menu.value);
  return choose;
}

function fill(card, { events }, page) {
  const scroller = Object.assign(document.createElement("div"), { className: "rows" });
  const body = addTable(scroller, ["time (UTC)", "camera", "kind", "what happened"], "");
  body.id = "event-rows";
  const rows = events.map((entry) => addLogRow(body, entry, page));
  useArrowKeys(body, "button");
  addDetail(card, "Click an entry to go to that moment of the replay.").classList.add("on-screen");
  const choose = addKindMenu(card, events, rows);
  choose("");
  card.append(scroller);

  const ofKind = (kind) => events.filter((entry) => entry.kind === kind);
  const showOnly = (kind) => () => {
    choose(kind);
    card.scrollIntoView();
    card.querySelector("select").focus({ preventScroll: true });
  };
  if (ofKind("private").length) alertToPrivateZones(ofKind("private"), page);
  if (ofKind("fault").length) alertToKind(ofKind("fault"), "danger", "Faults were logged.", showOnly("fault"));
  if (ofKind("settings").length) alertToKind(ofKind("settings"), "caution", "Settings differed.", showOnly("settings"));
}

// First of all panels, so that its warnings are the first at the top of the page.
addPanel({ id: "event-log", heading: "Event log", place: "below", order: 0, applies: (data) => data.events.length > 0, fill });
