// The cameras in the round shown, a page of them at a time. A camera is known by its index.

const ROWS_A_PAGE = 250; // thousands of rows are slow to lay out

class CameraTable {
  /** Cameras that keep moving have no aims to list. `onSelect` takes the camera that was clicked, or null. */
  constructor(cameras, { withAims, clock, onSelect }) {
    this.cameras = cameras;
    this.withAims = withAims;
    this.clock = clock;
    this.onSelect = onSelect;
    this.headings = withAims ? ["camera", "bearing", "tilt", "zoom"] : ["camera", "heard", "moves"];
    for (const heading of this.headings) addText($("headings"), "th", heading);
    $("cameras").classList.toggle("with-aims", withAims);
    $("filter").oninput = () => this.filter();
    $("filter").onkeydown = (event) => {
      if (event.key === "Enter" && this.matching.length) onSelect(this.matching[0]);
    };
    $("previous").onclick = () => this.turnTo(this.first - ROWS_A_PAGE);
    $("next").onclick = () => this.turnTo(this.first + ROWS_A_PAGE);
    useArrowKeys($("rows"), "tr");
    this.filter();
  }

  /** Keep the cameras whose id or label has every word of the search. */
  filter() {
    const words = $("filter").value.toLowerCase().split(/\s+/);
    const matches = ({ id, label }) => words.every((word) => `${id} ${label}`.toLowerCase().includes(word));
    this.matching = [...this.cameras.keys()].filter((camera) => matches(this.cameras[camera]));
    this.turnTo(0);
  }

  /** Show the page that starts with this one of the matching cameras. */
  turnTo(first) {
    this.first = first;
    const onPage = this.matching.slice(first, first + ROWS_A_PAGE);
    this.rows = new Map(onPage.map((camera) => [camera, this.emptyRow(camera)]));
    $("rows").replaceChildren(...this.rows.values());
    if (onPage.length) $("rows").rows[0].tabIndex = 0;
    $("scroll").scrollTop = 0;

    const count = this.matching.length;
    const onePage = count <= ROWS_A_PAGE;
    const onOnePage = count === this.cameras.length ? count : `${count} of ${this.cameras.length}`;
    $("shown").textContent = onePage ? onOnePage : `${first + 1}–${first + onPage.length} of ${count}`;
    $("no-match").hidden = count > 0;
    $("previous").hidden = $("next").hidden = onePage;
    $("previous").disabled = first === 0;
    $("next").disabled = first + ROWS_A_PAGE >= count;
    if (this.round) this.show(this.round, this.selected);
  }

  emptyRow(camera) {
    const { id, label } = this.cameras[camera];
    const row = document.createElement("tr");
    const [name] = this.headings.map(() => row.insertCell());
    addText(name, "span", id);
    addText(name, "small", label);
    addText(name, "small").className = "remarks";
    row.tabIndex = -1;
    row.onclick = () => this.onSelect(camera === this.selected ? null : camera);
    row.onkeydown = (event) => {
      if (event.key !== "Enter" && event.key !== " ") return;
      event.preventDefault(); // a space would scroll
      row.click();
    };
    return row;
  }

  show(round, selected) {
    this.round = round;
    this.selected = selected;
    const isFinal = this.withAims && round.isLast;
    $("table-title").textContent = isFinal ? "Where to point each camera" : `Cameras at ${this.clock.moment(round.number)}`;
    for (const [camera, row] of this.rows) {
      const [name, ...cells] = row.cells;
      const elements = [...cells, name.lastChild];
      for (const [column, text] of this.texts(camera, round).entries()) {
        if (elements[column].textContent !== text) elements[column].textContent = text; // most stay; writing is slow
      }
      row.classList.toggle("absent", !round.views.has(camera));
      row.setAttribute("aria-current", camera === selected);
    }
  }

  /** A text for each column after the name, and then the remarks. */
  texts(index, round) {
    const camera = this.cameras[index];
    const view = round.views.get(index);
    if (this.withAims) return aimTexts(camera, view, round.isLast);
    const heard = view?.heard.map((other) => this.cameras[other].id).join(", ") ?? "";
    const status = round.isLast && camera.viewStatus ? `view ${camera.viewStatus}` : "";
    return [heard, String(camera.moves ?? ""), view ? status : "absent"];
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
