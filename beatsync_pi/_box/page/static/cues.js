// The fields for MIDI cues. The box reads their words, and says what is wrong with them.

import { find, findAll, make } from "./dom.js";

export const cuesText = (cues = []) => cues.join("; ");
export const cuesOf = (text) => text.split(";").map((cue) => cue.trim()).filter(Boolean);

// A field for each name. One that has cues is shown even if the chart has lost that section.
export function showSectionCues(names, cues = {}) {
  const sections = new Map(); // by the name in lower case, as the box compares them
  for (const [name, own] of [...names.map((name) => [name, []]), ...Object.entries(cues)]) {
    sections.set(name.toLowerCase(), [name, [...(sections.get(name.toLowerCase())?.[1] ?? []), ...own]]);
  }
  const field = ([name, own]) => {
    const input = make("input", { value: cuesText(own), placeholder: "none", autocomplete: "off", autocapitalize: "none" });
    return make("label", {}, make("span", { dir: "auto" }, name), input);
  };
  find("#section-cues div").replaceChildren(...[...sections.values()].map(field));
  find("#section-cues").hidden = !sections.size;
}

export function sectionCues() {
  const typed = findAll("#section-cues label").map((label) => [find("span", label).textContent, cuesOf(find("input", label).value)]);
  return Object.fromEntries(typed.filter(([, cues]) => cues.length));
}
