// A chart's sections: to scale in a strip, and one to a row below it.

import { counted, make } from "./dom.js";

const HUES = [38, 205, 140, 275, 5, 175, 320, 80];

export function showMap(place, map) {
  const kind = ({ name }) => name.toLowerCase().replace(/\s*\d+$/, ""); // Verse 2 is a verse
  const kinds = [...new Set(map.map(kind))];
  const swatch = (section) => {
    const element = make("i");
    element.style.background = `hsl(${HUES[kinds.indexOf(kind(section)) % HUES.length]} 45% 48%)`;
    element.style.flexGrow = section.bars;
    return element;
  };
  const row = (section, index) => {
    const title = make("b", { dir: "auto" }, section.name || "(no name)");
    return make("li", {}, make("small", {}, String(section.bar)), swatch(section), title, make("small", {}, facts(section, map[index - 1])));
  };
  place.hidden = !map.length;
  place.replaceChildren(make("div", {}, ...map.map(swatch)), make("ol", {}, ...map.map(row)));
}

// The meter and tempo only where they change.
function facts({ bars, meters, bpms, holds, ends }, before) {
  const meter = String(meters) !== String(before?.meters) && meters.join(", ");
  const tempo = bpms.length > 0 && String(bpms) !== String(before?.bpms.at(-1)) && `${bpms.join(" to ")} BPM`;
  const held = holds.length > 0 && (holds.length > 1 ? `${holds.length} holds` : `hold in bar ${holds[0]}`);
  return [counted(bars, "bar"), meter, tempo, held, !ends && "goes on until RESET"].filter(Boolean).join(" · ");
}
