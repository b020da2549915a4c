// The cameras in the round shown, a page of them at a time. A camera is known by its index.

const ROWS_A_PAGE = 250; // as in report.css
const COLUMNS = 10; // as in report.html
const NO_ACTION = -1;

/** What the action column says of a camera's view, or of a camera that has none in this round. */
function actionText(view) {
  if (!view) return "absent";
  if (view.action <= NO_ACTION) return "none";
  return `${view.preset ?? ""} ${view.action}`.trim();
}

class CameraTable {
  /** `onSelect` takes the index of the camera that was clicked, or null. */
  constructor(cameras, onSelect) {
    this.cameras = cameras;
    this.onSelect = onSelect;
    $("filter").oninput = () => this.filter();
    $("previous").onclick = () => this.turnTo(this.first - ROWS_A_PAGE);
    $("next").onclick = () => this.turnTo(this.first + ROWS_A_PAGE);
    $("rows").parentNode.classList.toggle("no-devices", !cameras.some(({ viewStatus }) => viewStatus));
    this.filter();
  }

  filter() {
    const wanted = $("filter").value.toLowerCase();
    const matches = ({ id, label }) => id.toLowerCase().includes(wanted) || label.toLowerCase().includes(wanted);
    this.matching = [...this.cameras.keys()].filter((camera) => matches(this.cameras[camera]));
    this.turnTo(0);
  }

  /** Show the page that starts with this one of the matching cameras. */
  turnTo(first) {
    this.first = first;
    const onPage = this.matching.slice(first, first + ROWS_A_PAGE);
    this.rows = new Map(onPage.map((camera) => [camera, this.emptyRow(camera)]));
    $("rows").replaceChildren(...this.rows.values());
    $("scroll").scrollTop = 0;

    const count = this.matching.length;
    const onePage = count <= ROWS_A_PAGE;
    $("shown").textContent = onePage ? count : `${first + 1}–${first + onPage.length} of ${count}`;
    $("previous").hidden = $("next").hidden = onePage;
    $("previous").disabled = first === 0;
    $("next").disabled = first + ROWS_A_PAGE >= count;
    if (this.round) this.show(this.round, this.selected);
  }

  emptyRow(camera) {
    const row = document.createElement("tr");
    for (let column = 0; column < COLUMNS; column++) row.insertCell();
    row.tabIndex = 0;
    row.onclick = () => this.onSelect(camera === this.selected ? null : camera);
    row.onkeydown = (event) => {
      if (event.key === "Enter") row.click();
    };
    return row;
  }

  show(round, selected) {
    this.round = round;
    this.selected = selected;
    for (const [camera, row] of this.rows) {
      const { id, label, moves, viewStatus } = this.cameras[camera];
      const view = round.views.get(camera);
      const heard = view?.heard.map((other) => this.cameras[other].id).join(", ");
      const aim = [view?.pan, view?.tilt, view?.zoom];
      const values = [id, label, actionText(view), ...aim, moves, viewStatus, heard, bearingText(view)];
      for (const [column, value] of values.entries()) {
        const cell = row.cells[column];
        const text = String(value ?? "");
        if (cell.textContent !== text) cell.textContent = cell.title = text; // most stay, and writing is slow
      }
      row.classList.toggle("absent", !view);
      row.setAttribute("aria-current", camera === selected);
    }
  }

  /** Bring a camera's row to the middle, whatever the filter and the page were. */
  reveal(camera) {
    if (!this.matching.includes(camera)) {
      $("filter").value = "";
      this.filter();
    }
    if (!this.rows.has(camera)) {
      const page = Math.floor(this.matching.indexOf(camera) / ROWS_A_PAGE);
      this.turnTo(page * ROWS_A_PAGE);
    }
    const row = this.rows.get(camera).getBoundingClientRect();
    const box = $("scroll").getBoundingClientRect();
    $("scroll").scrollTop += row.top - box.top - box.height / 2;
  }
}
