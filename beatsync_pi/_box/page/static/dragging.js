// Moving a row of a list by its grip: with a finger, a mouse, or the up and down keys.

const EDGE_PX = 80;
const SCROLL_PX_PER_FRAME = 8;

export function makeDraggable(grip, moveTo) {
  grip.onkeydown = (event) => {
    const { rows, from } = placeOf(grip);
    const to = from + { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (!rows[to]) return;
    event.preventDefault();
    moveTo(to);
  };
  grip.onpointerdown = (event) => !grip.disabled && event.button === 0 && drag(grip, event, moveTo);
}

function placeOf(grip) {
  const rows = [...grip.closest("ol").children];
  return { rows, from: rows.indexOf(grip.closest("li")) };
}

function drag(grip, start, moveTo) {
  const { rows, from } = placeOf(grip);
  if (rows.length < 2) return;
  const scroller = grip.closest("main");
  const pitch = rows[1].offsetTop - rows[0].offsetTop;
  const origin = start.clientY + scroller.scrollTop;
  let pointerY = start.clientY;
  let to = from;
  let frame;

  function follow() {
    const moved = pointerY + scroller.scrollTop - origin;
    const shift = Math.min(Math.max(moved, -from * pitch), (rows.length - 1 - from) * pitch);
    to = from + Math.round(shift / pitch);
    rows.forEach((row, index) => {
      const aside = (index >= to && index < from) - (index <= to && index > from);
      row.style.transform = `translateY(${index === from ? shift : aside * pitch}px)`;
    });
  }

  function scrollAtEdges() {
    const { top, bottom } = scroller.getBoundingClientRect();
    const direction = (pointerY > bottom - EDGE_PX) - (pointerY < top + EDGE_PX);
    if (pointerY !== start.clientY) scroller.scrollTop += SCROLL_PX_PER_FRAME * direction;
    follow();
    frame = requestAnimationFrame(scrollAtEdges);
  }

  grip.setPointerCapture(start.pointerId);
  rows[from].classList.add("dragged");
  scrollAtEdges();
  grip.onpointermove = (event) => {
    pointerY = event.clientY;
    follow();
  };
  grip.onpointerup = grip.onpointercancel = (event) => {
    cancelAnimationFrame(frame);
    grip.onpointermove = grip.onpointerup = grip.onpointercancel = null;
    rows[from].classList.remove("dragged");
    if (event.type === "pointerup" && to !== from) moveTo(to);
    else for (const row of rows) row.style.transform = "";
  };
}
