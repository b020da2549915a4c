// The cameras in the round shown, a page of them at a time.

const PAGE = 250;

class CameraTable {
  constructor(cameras, onSelect) {
    Object.assign(this, { cameras, onSelect });
    $("filter").oninput = () => this.filter();
    $("previous").onclick = () => this.turnTo(this.first - PAGE);
    $("next").onclick = () => this.turnTo(this.first + PAGE);
    this.filter();
  }

  filter() {
    const wanted = $("filter").value.toLowerCase();
    const matches = (camera) => this.cameras[camera].slice(0, 2).some((text) => text.toLowerCase().includes(wanted));
    this.matching = [...this.cameras.keys()].filter(matches);
    this.turnTo(0);
  }

  turnTo(first) {
    const count = this.matching.length;
    this.first = first;
    this.rows = new Map(this.matching.slice(first, first + PAGE).map((camera) => [camera, this.row(camera)]));
    $("rows").replaceChildren(...this.rows.values());
    $("scroll").scrollTop = 0;
    $("shown").textContent = count > PAGE ? `${first + 1}–${first + this.rows.size} of ${count}` : count;
    $("previous").hidden = $("next").hidden = count <= PAGE;
    $("previous").disabled = first === 0;
    $("next").disabled = first + PAGE >= count;
    if (this.round) this.show(this.round, this.selected);
  }

  row(camera) {
    const row = document.createElement("tr");
    for (let n = 0; n < 8; n++) row.insertCell();
    row.tabIndex = 0;
    row.onclick = () => this.onSelect(camera === this.selected ? null : camera);
    row.onkeydown = (event) => void (event.key === "Enter" && row.click());
    return row;
  }

  show(round, selected) {
    [this.round, this.selected] = [round, selected];
    for (const [camera, row] of this.rows) {
      const [id, label, moves] = this.cameras[camera];
      const sight = round.sights.get(camera);
      const action = !sight ? "absent" : sight.action < 0 ? "none" : `${sight.preset ?? ""} ${sight.action}`.trim();
      const heard = sight?.heard.map((other) => this.cameras[other][0]).join(", ");
      [id, label, action, sight?.pan, sight?.tilt, sight?.zoom, moves, heard].forEach((value, n) => {
        const [cell, text] = [row.cells[n], String(value ?? "")];
        if (cell.textContent !== text) cell.textContent = cell.title = text;
      });
      row.classList.toggle("absent", !sight);
      row.setAttribute("aria-current", camera === selected);
    }
  }

  reveal(camera) {
    if (!this.matching.includes(camera)) {
      $("filter").value = "";
      this.filter();
    }
    if (!this.rows.has(camera)) this.turnTo(PAGE * Math.floor(this.matching.indexOf(camera) / PAGE));
    const [row, box] = [this.rows.get(camera).getBoundingClientRect(), $("scroll").getBoundingClientRect()];
    $("scroll").scrollTop += row.top - box.top - box.height / 2;
  }
}
