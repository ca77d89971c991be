// Pasting a list: the box reads it, and shows what it understood before anything is saved.

import { ask } from "./api.js";
import { capitalised, find, handler, make, openDialog, warn, write } from "./dom.js";
import { details, entries, saveSongs } from "./songs.js";

const TYPING_PAUSE_MS = 200;

const dialog = find("#paste-dialog");
const field = find("textarea", dialog);
let pasted = [];
let timer;

function show({ songs, notes }) {
  pasted = songs;
  const row = (song) => make("li", {}, make("b", { dir: "auto" }, song.name), make("small", {}, details(song)));
  find("#paste-songs").replaceChildren(...songs.map(row));
  find("#paste-notes").replaceChildren(...notes.map((note) => make("li", {}, capitalised(note))));
  write(find("#paste-add"), songs.length ? `Add ${songs.length}` : "Add");
  find("#paste-replace").hidden = !entries().length;
  allowSaving(songs.length > 0);
}

function allowSaving(isAllowed) {
  find("#paste-add").disabled = find("#paste-replace").disabled = !isAllowed;
}

async function preview() {
  const text = field.value;
  warn(find(".warning", dialog), "");
  const understood = await ask("/api/paste", { text });
  if (text === field.value) show(understood);
}

// A song that the list already has keeps its settings and comments, unless the paste says more.
function inNewOrder() {
  const known = entries();
  return pasted.map((song) => {
    const at = known.findIndex((entry) => entry.song.name.toLowerCase() === song.name.toLowerCase());
    if (at < 0) return { song };
    const [{ song: old, was_at }] = known.splice(at, 1);
    const meter = song.meter === "4/4" ? old.meter : song.meter;
    return { song: { ...old, meter, bpm: song.bpm ?? old.bpm, program: song.program ?? old.program }, was_at };
  });
}

field.oninput = () => {
  allowSaving(false);
  clearTimeout(timer);
  timer = setTimeout(handler(preview), TYPING_PAUSE_MS);
};
find("#paste-open").onclick = () => {
  field.value = "";
  show({ songs: [], notes: [] });
  openDialog(dialog);
};
find("form", dialog).onsubmit = handler(async () => {
  await saveSongs([...entries(), ...pasted.map((song) => ({ song }))]);
  dialog.close();
});
find("#paste-replace").onclick = handler(async () => {
  const songs = inNewOrder();
  const dropped = entries().length - songs.filter((entry) => "was_at" in entry).length;
  if (dropped && !confirm(`This removes ${dropped} of the songs that are in the list now.`)) return;
  await saveSongs(songs);
  dialog.close();
});
