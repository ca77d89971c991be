// Soundcheck, the kit's notes and sounds, the DAWs, audio in takes, and the PIN.

import { ask } from "./api.js";
import { capitalised, find, findAll, handler, make, toast, warn, write } from "./dom.js";
import { addOutput, outputEntries, showConnections, showOutputs } from "./outputs.js";
import { tap } from "./switches.js";

const LONGEST_CHECK_MS = 240_000;
const PADS = ["kick", "snare", "hat"];

const form = find("#settings");
const unsaved = find("#settings-unsaved");
const checkDialog = find("#check-dialog");
let setup = {};
let isChecking = false;
let boxIsChecking = false; // if it is not, RESET might stop a song

export async function loadSetup() {
  const loaded = await ask("/api/setup");
  const gist = ({ revision, mistake, ports }) => JSON.stringify([revision, mistake, ports]);
  if (unsaved.hidden && gist(loaded) !== gist(setup)) show(loaded);
}

export function showSetupStatus(status) {
  boxIsChecking = Boolean(status?.prompt?.steps);
  const isBusy = Boolean(status) && status.state !== "stopped";
  find("#setup-wait").hidden = !isBusy;
  for (const button of findAll("[data-when-stopped]")) button.disabled = isBusy;
  showConnections(status?.outputs ?? []);
}

function show(loaded) {
  setup = loaded;
  unsaved.hidden = true;
  warn(find("#setup-mistake"), setup.mistake && `${capitalised(setup.mistake)}. Mend the file to edit it here.`);
  showOutputs(setup);
  form.elements.audio.checked = setup.audio;
  find("#drum-notes").hidden = find("#soundcheck-hat").hidden = !setup.drum_notes;
  find("#sounds").hidden = !setup.has_sounds;
  for (const pad of PADS) form.elements[pad].value = setup.drum_notes?.[pad] ?? "";
  const address = setup.local_name + (location.port && `:${location.port}`);
  const state = setup.has_pin
    ? `Open at http://${address} to anybody on the box's network who has the PIN.`
    : "Closed. Set a PIN to use this page from a phone on the box's network.";
  write(find("#wifi"), state + (setup.by_cable ? "" : " The PIN is changed over the USB cable."));
  find("#pin-form").hidden = !setup.by_cable;
  find("#pin-remove").hidden = !setup.has_pin;
  if (setup.note) toast(setup.note);
}

async function check(title, order) {
  if (!unsaved.hidden) throw new Error("save or undo your changes first");
  write(find("h2", checkDialog), title);
  showCheck(true, []);
  checkDialog.showModal();
  const { lines } = await ask("/api/check", order, LONGEST_CHECK_MS).catch((error) => ({ lines: [error.message] }));
  showCheck(false, lines);
  await loadSetup();
}

function showCheck(isRunning, lines) {
  isChecking = isRunning;
  write(find("#check-end"), isRunning ? "Cancel" : "Close");
  find("#check-lines").replaceChildren(...lines.map((line) => make("li", {}, capitalised(line))));
}

async function forgetSounds() {
  if (!unsaved.hidden) throw new Error("save or undo your changes first");
  const { revision } = await ask("/api/setup");
  show(await ask("/api/setup", { revision, forget_sounds: true }));
}

async function storePin(pin) {
  show(await ask("/api/pin", { pin }));
  find("#pin-form").reset();
}

form.oninput = () => (unsaved.hidden = false);
form.onsubmit = handler(async () => {
  const outputs = outputEntries();
  const drum_notes = setup.drum_notes && Object.fromEntries(PADS.map((pad) => [pad, form.elements[pad].value]));
  try {
    show(await ask("/api/setup", { revision: setup.revision, outputs, drum_notes, audio: form.elements.audio.checked }));
  } catch (error) {
    if (error.status === 409) show(await ask("/api/setup"));
    throw error;
  }
});
find("#output-add").onclick = () => addOutput(setup);
find("#outputs").addEventListener("calibrate", handler(({ detail: output }) => check("Calibration", { action: "calibrate", output })));
find("#settings-undo").onclick = handler(async () => show(await ask("/api/setup")));
find("#soundcheck").onclick = handler(() => check("Soundcheck", { action: "soundcheck" }));
find("#sounds-forget").onclick = handler(forgetSounds);
find("#check-end").onclick = () => checkDialog.close();
checkDialog.onclose = () => isChecking && boxIsChecking && tap("reset");
find("#pin-form").onsubmit = handler((event) => storePin(event.target.elements.pin.value));
find("#pin-remove").onclick = handler(() => storePin(""));
