// What the pedal shows: its screen, the tempo and the meters.

import { capitalised, find, findAll, make, write } from "./dom.js";
import { sectionAdvice, showSection } from "./section.js";
import { showMeanings } from "./switches.js";
import { showTrace } from "./trace.js";

const WIDTH = 128, HEIGHT = 64;
const LIT = [190, 226, 255, 255];
const METER_RANGE_DB = 48;
const ADVICE = {
  stopped: "Choose a song, press COUNT, and count in on the drums.",
  armed: "Count in on the drums, or tap it on COUNT.",
  counting: "Keep counting.",
  locked: "The box is with you. Both NUDGEs together hold the tempo.",
  unsure: "Play something plain, or press COUNT on the one.",
  coasting: "It hears no drums, and keeps going.",
  holding: "The tempo stays. Both NUDGEs together follow again.",
  waiting: "This is a hold. The song goes on with your next loud stroke.",
};

let shownScreen;

export function showPedal({ status, screen, lost, now_s }) {
  document.body.dataset.state = status?.state ?? "away";
  write(find("#state"), capitalised(status?.state ?? lost ?? "waiting for the engine") + nudge(status?.nudged_eighths));
  write(find("#bpm"), status?.bar ? status.bpm.toFixed(1) : String(status?.song.expected_bpm ?? "–"));
  const away = lost ? "The page keeps trying. The box plays on without it." : "The engine is starting, or is not running.";
  const news = status && [sectionAdvice(status.section), ...status.faults].filter(Boolean).join(" · ");
  write(find("#advice"), status ? news || ADVICE[status.state] : away);
  find("#advice").classList.toggle("fault", Boolean(news));
  showScreen(screen);
  showSection(status);
  showMeters(status?.inputs ?? []);
  showMeanings(Boolean(status?.bar));
  if (status) showTrace(status, now_s);
}

function nudge(eighths) {
  return eighths ? ` ${eighths > 0 ? "+" : "−"}${Math.abs(eighths)}/8` : "";
}

function showScreen(screen) {
  if (screen === shownScreen) return;
  shownScreen = screen;
  const bits = atob(screen ?? "");
  const image = new ImageData(WIDTH, HEIGHT);
  for (let pixel = 0; pixel < 8 * bits.length; pixel++) {
    if (bits.charCodeAt(pixel >> 3) & (0x80 >> (pixel & 7))) image.data.set(LIT, 4 * pixel);
  }
  for (const canvas of findAll(".oled")) canvas.getContext("2d").putImageData(image, 0, 0);
}

function showMeters(inputs) {
  const meters = find("#meters");
  if (meters.children.length !== inputs.length) {
    const meter = () => make("div", { className: "meter" }, make("span"), make("div", {}, make("i")));
    meters.replaceChildren(...inputs.map(meter));
  }
  inputs.forEach(({ peak, clipping, dead }, index) => {
    const meter = meters.children[index];
    const share = Math.min(Math.max(1 + (20 * Math.log10(peak)) / METER_RANGE_DB, 0), 1);
    write(find("span", meter), inputs.length > 1 ? ["Kick", "Snare"][index] : "Kit");
    meter.classList.toggle("bad", clipping || dead);
    find("i", meter).style.transform = `scaleX(${share})`;
  });
}
