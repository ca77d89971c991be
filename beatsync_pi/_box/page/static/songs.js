// The set list. Every change is saved at once, against the revision that it was made to.

import { ask } from "./api.js";
import { capitalised, find, findAll, handler, make, openDialog, toast, warn } from "./dom.js";
import { makeDraggable } from "./dragging.js";

const dialog = find("#song-dialog");
const form = find("form", dialog);
const NUMBERS = ["bpm", "responsiveness", "program", "count"];
const WORDS = ["name", "meter", "start"];

let list = { songs: [] };
let editing = null; // the index of the song in the dialog; null for a new one
let current = null;
let isSaving = false;

export const entries = () => list.songs.map((song, was_at) => ({ song, was_at }));

export function details({ meter, bpm, start, program, count }) {
  const opening = start === "listen" ? "no count-in" : count && `count of ${count}`;
  const facts = [bpm && `${bpm} BPM`, meter, opening, program && `program ${program}`];
  return facts.filter(Boolean).join(" · ");
}

export async function loadSongs() {
  const loaded = await ask("/api/set-list");
  const isInUse = isSaving || dialog.open || find("#songs .dragged");
  if (!isInUse && (loaded.revision !== list.revision || loaded.mistake !== list.mistake)) show(loaded);
}

export async function saveSongs(songs) {
  if (isSaving) return;
  find("#songs").inert = isSaving = true;
  try {
    show(await ask("/api/set-list", { revision: list.revision, songs }));
  } catch (error) {
    show(await ask("/api/set-list").catch(() => list));
    if (error.status === 409 && editing !== null) dialog.close(); // that index may be another song now
    throw error;
  } finally {
    find("#songs").inert = isSaving = false;
  }
}

export function markCurrent(number) {
  current = number;
  findAll("#songs li").forEach((row, index) => row.classList.toggle("current", index + 1 === number));
}

function show(loaded) {
  list = loaded;
  warn(find("#songs-mistake"), list.mistake && `${capitalised(list.mistake)}. Mend the file to edit it here.`);
  for (const button of findAll("#songs-tab .heading button")) button.disabled = Boolean(list.mistake);
  find("#songs").replaceChildren(...list.songs.map(row));
  markCurrent(current);
}

function row(song, index) {
  const disabled = Boolean(list.mistake);
  const name = [make("b", { dir: "auto" }, song.name), make("small", {}, details(song))];
  const grip = make("button", { className: "grip", ariaLabel: `Move ${song.name}`, disabled }, "≡");
  makeDraggable(grip, (to) => handler(() => move(index, to))());
  return make("li", {}, make("button", { className: "song", disabled, onclick: () => edit(index) }, ...name), grip);
}

async function move(from, to) {
  const songs = entries();
  songs.splice(to, 0, ...songs.splice(from, 1));
  await saveSongs(songs);
  findAll("#songs .grip")[to].focus();
}

function edit(index) {
  editing = index;
  form.reset();
  for (const [key, value] of Object.entries(list.songs[index] ?? {})) form.elements[key].value = value ?? "";
  const places = list.songs.length + (index === null);
  Object.assign(form.elements.place, { max: places, value: index === null ? places : index + 1 });
  find("#song-remove").hidden = index === null;
  openDialog(dialog);
  if (index !== null) form.elements.name.blur(); // or a phone's keyboard would cover the rest
}

form.onsubmit = handler(async () => {
  const fields = form.elements;
  const song = Object.fromEntries([
    ...WORDS.map((key) => [key, fields[key].value]),
    ...NUMBERS.map((key) => [key, fields[key].value === "" ? null : fields[key].valueAsNumber]),
  ]);
  const songs = entries().filter(({ was_at }) => was_at !== editing);
  songs.splice(fields.place.valueAsNumber - 1, 0, { song, was_at: editing });
  await saveSongs(songs);
  dialog.close();
  findAll("#songs li")[fields.place.valueAsNumber - 1]?.scrollIntoView({ block: "nearest" });
});

find("#song-add").onclick = () => edit(null);
find("#song-remove").onclick = handler(async () => {
  const { name } = list.songs[editing];
  if (!confirm(`Remove “${name}”?`)) return;
  await saveSongs(entries().filter(({ was_at }) => was_at !== editing));
  dialog.close();
  toast(`Removed “${name}”.`);
});
