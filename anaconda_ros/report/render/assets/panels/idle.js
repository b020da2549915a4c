const MOST_LISTED = 200;
const REASONS = {
  private: "Not counted: it would show a private zone. Turn it, or mask its picture.",
  walled_in: "Sees nothing: the map puts it inside an obstacle. Check its position.",
  sees_nothing: "Sees nothing that counts.",
};

function addReason(line, { reason, can_go: canGo, covered_by: others }) {
  if (reason !== "covered") return line.append(REASONS[reason]);
  line.append("Together, these see all that it sees: ");
  addNames(line, others, 3);
  if (!canGo) line.append(" It is needed if you remove the others on this list.");
}

function fill(card, { answers: { idle_cameras: idle } }, { cameras, lastRound, goToCamera }) {
  if (!lastRound.views.size) return addAnswer(card, "Not known:", "no camera was there at the end.");
  if (!idle.length) return addAnswer(card, "None:", "each camera sees something that no other does.");
  const covered = idle.filter(({ reason }) => reason === "covered");
  const needed = covered.filter((camera) => !camera.can_go).length;
  addAnswer(
    card,
    counted(idle.length, "camera"),
    `${idle.length === 1 ? "adds" : "add"} no ground and no target with these aims`,
    needed && `You cannot remove them all: some only cover for each other, so ${needed} must stay.`,
    covered.length && "A second view may still be worth having, for its detail, its angle or as a spare.",
    idle.length > MOST_LISTED && `These are the first ${MOST_LISTED}; answers.json has them all.`,
  );
  const indices = new Map(cameras.map(({ id }, index) => [id, index]));
  const list = addList(card, "ul");
  for (const camera of idle.slice(0, MOST_LISTED)) {
    const index = indices.get(camera.id);
    const { button, body } = addEntry(list, () => goToCamera(index));
    addText(button, "b", camera.id);
    if (cameras[index].label) button.append(` (${cameras[index].label})`);
    addReason(addText(body, "small"), camera);
  }
}

const applies = (data) => !data.keepsMoving; // one round of a tour does not show that a camera is idle
addPanel({ id: "answer-idle", heading: "Which cameras add nothing?", place: "right", order: 1, applies, fill });
