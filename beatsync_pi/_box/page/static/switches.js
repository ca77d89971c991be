// The four switches. The box gets each press and lift with its time, and works out the gesture.

import { ask, boxTime_s } from "./api.js";
import { find, findAll, handler, write } from "./dom.js";

const STILL_HELD_MS = 300;
const PATIENCE_MS = 2000;
const BUZZ_MS = 12;
const KEYS = { c: "count", r: "reset", arrowleft: "nudge_back", arrowright: "nudge_forward" };
const MEANINGS = {
  count: ["arm, or tap the count", "this is the one"],
  reset: ["hold for soundcheck", "stop"],
  nudge_back: ["previous song", "an eighth back"],
  nudge_forward: ["next song", "an eighth on"],
};

const held = new Map(); // by switch, the finger or key on it
const button = (name) => find(`[data-switch=${name}]`);
let queue = Promise.resolve();
let waiting = 0;

// One after another, or a lift could overtake its press.
function send(name, phase, at_ms) {
  const touch = { switch: name, phase, at_s: boxTime_s(at_ms) };
  const post = () => ask("/api/switch", touch, PATIENCE_MS).finally(() => waiting--);
  waiting++;
  queue = queue.then(phase === "down" ? handler(post) : () => post().catch(() => {}));
}

function press(name, by, at_ms) {
  if (held.has(name) || document.body.dataset.state === "away") return;
  held.set(name, by);
  button(name).classList.add("down");
  if (navigator.userActivation?.hasBeenActive) navigator.vibrate?.(BUZZ_MS);
  send(name, "down", at_ms);
}

function release(by, phase, at_ms) {
  for (const [name, holder] of held) {
    if (holder !== by) continue;
    held.delete(name);
    button(name).classList.remove("down");
    send(name, phase, at_ms);
  }
}

function letGoOfAll() {
  for (const by of held.values()) release(by, "cancelled", performance.now());
}

export function tap(name) {
  press(name, "tap", performance.now());
  release("tap", "up", performance.now());
}

export function showMeanings(inSong) {
  for (const [name, meanings] of Object.entries(MEANINGS)) write(find("small", button(name)), meanings[+inSong]);
}

for (const each of findAll("[data-switch]")) {
  const name = each.dataset.switch;
  each.onpointerdown = (event) => {
    if (event.button !== 0) return;
    each.setPointerCapture(event.pointerId);
    press(name, event.pointerId, event.timeStamp);
  };
  each.onpointerup = (event) => release(event.pointerId, "up", event.timeStamp);
  each.onpointercancel = (event) => release(event.pointerId, "cancelled", event.timeStamp);
  each.oncontextmenu = (event) => event.preventDefault();
  each.onclick = (event) => event.detail === 0 && !event.pointerType && tap(name); // Enter, or a screen reader
}

addEventListener("keydown", (event) => {
  const name = KEYS[event.key?.toLowerCase()];
  const isTyping = event.target.closest("input, select, textarea") || find("dialog[open]");
  const isShortcut = event.ctrlKey || event.metaKey || event.altKey;
  if (name && !isTyping && !isShortcut && !event.repeat && button(name).offsetParent) {
    press(name, event.code, event.timeStamp);
  }
});
addEventListener("keyup", (event) => release(event.code, "up", event.timeStamp));
addEventListener("blur", letGoOfAll);
document.addEventListener("visibilitychange", letGoOfAll);
setInterval(() => {
  if (!waiting) for (const name of held.keys()) send(name, "held", performance.now());
}, STILL_HELD_MS);
