// Learning a song of the set list from a take.

import { ask } from "./api.js";
import { capitalised, find, handler, make, openDialog, warn, write } from "./dom.js";
import { list, loadSongs } from "./songs.js";

const LONGEST_MS = 16 * 320_000; // for the most takes that a song can have

const dialog = find("#learn-dialog");
const songs = find("select", dialog);
const start = find("#learn-start");
const afresh = find("[name=afresh]", dialog);
let number;
let onLearnt;

const showLines = (lines) => find("#learn-lines").replaceChildren(...lines.map((line) => make("li", {}, capitalised(line))));

function offerAfresh() {
  afresh.checked = false;
  find("#learn-afresh").hidden = start.hidden || !list.songs[songs.selectedIndex]?.learnt;
}

export async function offerToLearn(take, learnt) {
  if (start.disabled) return dialog.showModal(); // it is still at work on the last one
  await loadSongs();
  if (!list.songs.length) throw new Error("add the song to the set list first");
  [number, onLearnt] = [take.number, learnt];
  write(find("h2", dialog), `Learn from take ${number}`);
  songs.replaceChildren(...list.songs.map(({ name }, index) => make("option", { value: index }, name)));
  songs.selectedIndex = list.songs.findIndex(({ name }) => name.toLowerCase() === take.name.toLowerCase());
  songs.disabled = start.hidden = false;
  offerAfresh();
  showLines([]);
  openDialog(dialog);
}

find("form", dialog).onsubmit = handler(async () => {
  warn(find(".warning", dialog), "");
  songs.disabled = start.disabled = true;
  write(start, "Learning…");
  try {
    const song = Number(songs.value);
    const { lines } = await ask("/api/learn", { revision: list.revision, song, number, afresh: afresh.checked }, LONGEST_MS);
    showLines([`Learnt “${songs.options[song].text}”.`, ...lines]);
    start.hidden = true;
    offerAfresh();
    if (!dialog.open) dialog.showModal();
  } catch (error) {
    if (error.status === 409) dialog.close(); // that index may be another song now
    songs.disabled = false;
    throw error;
  } finally {
    start.disabled = false;
    write(start, "Learn");
  }
  await onLearnt();
});
songs.onchange = offerAfresh;
dialog.onclose = () => loadSongs().catch(() => {});
