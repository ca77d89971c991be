// A card for each output. They tell the form around them with "input" and "calibrate" events.

import { find, findAll, make, write } from "./dom.js";

const PROFILES = { clock: "MIDI clock", mainstage: "MainStage", cc: "Tempo by CC", link: "Ableton Link" };
const PORTS = { gadget: "USB cable", none: "None" };
const NEW_OUTPUT = { profile: "clock", port: "", offset_ms: 0 };

const list = find("#outputs");
const cards = () => findAll("fieldset", list);
const tell = (type, detail) => list.dispatchEvent(new CustomEvent(type, { bubbles: true, detail }));

export function showOutputs(setup) {
  list.replaceChildren(...setup.outputs.map((output, was_at) => card(setup, output, was_at)));
  renumber(setup);
}

export function addOutput(setup) {
  list.append(card(setup, NEW_OUTPUT, null));
  renumber(setup);
  tell("input");
}

export function outputEntries() {
  return cards().map(({ elements: { profile, port, offset_ms }, was_at }) => ({
    output: { profile: profile.value, port: port.value || "none", offset_ms: offset_ms.valueAsNumber },
    was_at,
  }));
}

export function showConnections(outputs) {
  for (const each of cards()) {
    const output = outputs[each.was_at];
    const label = find(".connection", each);
    write(label, !output || output.port === "none" ? "" : output.connected ? "Connected" : "Not connected");
    label.classList.toggle("connected", Boolean(output?.connected));
  }
}

function renumber({ most_outputs }) {
  cards().forEach((each, index, all) => write(find("h3", each), all.length > 1 ? `Output ${index + 1}` : "Output"));
  find("#output-add").hidden = cards().length >= most_outputs;
}

function card(setup, output, was_at) {
  const made = Object.assign(find("#output-template").content.firstElementChild.cloneNode(true), { was_at });
  const { profile, port, offset_ms, calibrate, remove } = made.elements;
  const showPort = () => (find(".port", made).hidden = port.disabled = profile.value === "link");
  profile.append(...setup.profiles.map((value) => make("option", { value }, PROFILES[value] ?? value)));
  Object.assign(profile, { value: output.profile, onchange: showPort });
  Object.assign(offset_ms, { value: output.offset_ms, min: -setup.max_offset_ms, max: setup.max_offset_ms });
  offerPorts(port, setup.ports, output.port);
  showPort();
  calibrate.onclick = () => tell("calibrate", was_at);
  remove.onclick = () => {
    made.remove();
    renumber(setup);
    tell("input");
  };
  return made;
}

// A port that is not plugged in now can still be named.
function offerPorts(select, found, chosen) {
  const label = (name) => (Object.hasOwn(PORTS, name) ? PORTS[name] : name || "Choose…");
  const names = new Set(["gadget", ...found, "none", chosen]);
  const other = make("option", { value: "" }, "Another…");
  select.replaceChildren(...[...names].map((value) => make("option", { value }, label(value))), other);
  select.value = chosen;
  select.onchange = () => {
    const name = other.selected ? prompt("The port's name, or a part of it")?.trim() : select.value;
    offerPorts(select, found, name || chosen);
  };
}
