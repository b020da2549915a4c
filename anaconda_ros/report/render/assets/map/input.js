// The mouse, fingers, keys and buttons that move the map.

const ZOOM_STEP = 1.6;
const DOUBLE_CLICK_ZOOM = 4;
const ZOOM_KEYS = { "+": ZOOM_STEP, "=": ZOOM_STEP, "-": 1 / ZOOM_STEP };
const PAN_KEYS = { ArrowLeft: [60, 0], ArrowRight: [-60, 0], ArrowUp: [0, 60], ArrowDown: [0, -60] };
const LEAST_DRAG = 5; // pixels; anything shorter is a click

const distanceBetween = ([left, top], [otherLeft, otherTop]) => Math.hypot(left - otherLeft, top - otherTop);

/**
 * A mouse pans. Two fingers pan and zoom, and one is left to scroll the page.
 * `onHover` and `onClick` take the event, and `advise` a text for the user.
 */
function listenToPointers(canvas, viewport, { onHover, onClick, advise }) {
  const pressed = new Map(); // where each pointer that is down was last
  let dragged = 0;

  canvas.onpointerdown = (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    if (!pressed.size) dragged = 0;
    pressed.set(event.pointerId, [event.offsetX, event.offsetY]);
  };
  canvas.onpointermove = (event) => {
    const before = pressed.get(event.pointerId);
    if (!before) return onHover(event);
    const now = [event.offsetX, event.offsetY];
    const otherFinger = [...pressed.values()].find((place) => place !== before);
    if (otherFinger) pinch(viewport, before, now, otherFinger);
    else if (event.pointerType !== "touch") viewport.pan(now[0] - before[0], now[1] - before[1]);
    dragged += distanceBetween(now, before);
    pressed.set(event.pointerId, now);
  };
  canvas.onpointerup = (event) => pressed.delete(event.pointerId);
  canvas.onpointercancel = (event) => {
    pressed.delete(event.pointerId);
    if (event.pointerType === "touch") advise("Use two fingers to move the map"); // the page is scrolling instead
  };
  const keepTwoFingers = (event) => {
    if (event.touches.length > 1 && event.cancelable) event.preventDefault(); // or they too would scroll the page
  };
  canvas.addEventListener("touchmove", keepTwoFingers, { passive: false });
  canvas.onclick = (event) => {
    if (dragged < LEAST_DRAG) onClick(event);
  };
  canvas.ondblclick = (event) => viewport.zoom(DOUBLE_CLICK_ZOOM, event.offsetX, event.offsetY);
}

/** Follow one of two fingers. The point between them moves half as far as it does. */
function pinch(viewport, before, now, other) {
  viewport.pan((now[0] - before[0]) / 2, (now[1] - before[1]) / 2);
  const spread = (distanceBetween(now, other) + 1) / (distanceBetween(before, other) + 1); // never 0, nor over 0
  viewport.zoom(spread, (now[0] + other[0]) / 2, (now[1] + other[1]) / 2);
}

/** The wheel alone scrolls the page. With Ctrl it zooms, and browsers report a pinch on a touchpad in that way too. */
function listenToWheel(canvas, viewport, advise) {
  const onWheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return advise("Hold Ctrl and scroll to zoom the map");
    event.preventDefault(); // or the whole page would zoom; a passive listener may not do this
    const rate = event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 0.002 : 0.06; // for each pixel, or each line
    viewport.zoom(Math.exp(-event.deltaY * rate), event.offsetX, event.offsetY);
  };
  canvas.addEventListener("wheel", onWheel, { passive: false });
}

function listenToKeysAndButtons(canvas, viewport) {
  canvas.onkeydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return; // the browser's own shortcuts
    if (event.key in PAN_KEYS) viewport.pan(...PAN_KEYS[event.key]);
    else if (event.key in ZOOM_KEYS) viewport.zoom(ZOOM_KEYS[event.key]);
    else return;
    event.preventDefault();
  };
  $("zoom-in").onclick = () => viewport.zoom(ZOOM_STEP);
  $("zoom-out").onclick = () => viewport.zoom(1 / ZOOM_STEP);
  $("zoom-fit").onclick = () => viewport.fit();
}
