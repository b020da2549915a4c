const MOST_LISTED = 5;

function fillScore(card, { following: { seen, present }, zones }) {
  if (!present) return addAnswer(card, "None:", "no moving target was there during the run.");
  const hasPrivateZone = zones.some(([, , , isPrivate]) => isPrivate);
  addAnswer(
    card,
    perCent(seen / present),
    "of the moving targets were in view",
    "This is an average over the whole run. Each target counts for as long as it is present.",
    hasPrivateZone && "Targets in a private zone are neither counted nor shown.",
  );
}

/** For each target: the frames in which it was `present`, and those in which it was `missed`, with its place. */
function tallyTargets(replay) {
  const tallies = new Map();
  for (const frame of replay.rounds.keys()) {
    for (const target of replay.movingTargets(frame)) {
      if (!tallies.has(target.id)) tallies.set(target.id, { id: target.id, present: [], missed: [] });
      const tally = tallies.get(target.id);
      tally.present.push(frame);
      if (!target.seen) tally.missed.push({ frame, place: target });
    }
  }
  return [...tallies.values()];
}

function fillMissed(card, _, { clock, replay, goToMoment }) {
  const targets = tallyTargets(replay).filter(({ missed }) => missed.length);
  const isSample = replay.rounds.length <= clock.lastRound;
  if (!targets.length) addAnswer(card, "None:", "every target was in view whenever it was present.");
  else addDetail(card, "Click a target to go to when it was first missed.").classList.add("on-screen");
  const list = addList(card, "ol");
  targets.sort((one, other) => other.missed.length - one.missed.length);
  const moment = (frame) => clock.moment(replay.rounds[frame]);
  for (const { id, present, missed } of targets.slice(0, MOST_LISTED)) {
    const [{ frame, place }] = missed;
    const message = `Target ${id} is not in view at ${moment(frame)}.`;
    const { button } = addEntry(list, () => goToMoment(replay.rounds[frame], { message, place }));
    addText(button, "b", `Target ${id}`);
    const share = shareText(present.length - missed.length, present.length);
    button.append(`: present from ${moment(present[0])} to ${moment(present.at(-1))}, and in view ${share} of the time`);
  }
  if (isSample) addDetail(card, `This is from the ${counted(replay.rounds.length, "moment")} that the replay keeps.`);
}

addPanel({
  id: "answer-following",
  heading: "How many were followed?",
  place: "scores",
  order: 1,
  applies: (data) => data.following !== null,
  fill: fillScore,
});
addPanel({
  id: "answer-missed",
  heading: "Which targets were missed longest?",
  place: "scores",
  order: 2,
  applies: (data) => data.following?.ids.length > 0 && data.frames.length > 1,
  fill: fillMissed,
});
