// The set list in use. Every change is saved at once, against the revision that it was made to.

import { ask } from "./api.js";
import { capitalised, find, findAll, handler, make, warn, write } from "./dom.js";
import { makeDraggable } from "./dragging.js";

const AFTER = { next: "arms next", segue: "segue" };

export let list = { songs: [], lists: [] };
let current = null;
let isSaving = false;

export const entries = () => list.songs.map((song, was_at) => ({ song, was_at }));

export function details({ meter, bpm, start, program, count, chart, learnt, after }) {
  const opening = start === "listen" ? "no count-in" : count && `count of ${count}`;
  const facts = [bpm && `${bpm} BPM`, meter, opening, program && `program ${program}`, chart && "chart", learnt && "learnt", AFTER[after]];
  return facts.filter(Boolean).join(" · ");
}

export async function loadSongs() {
  const loaded = await ask("/api/set-list");
  const isInUse = isSaving || find("#song-dialog[open], #learn-dialog[open], #songs .dragged");
  const gist = ({ revision, mistake, lists }) => JSON.stringify([revision, mistake, lists]);
  if (!isInUse && gist(loaded) !== gist(list)) show(loaded);
}

// For any route that answers with the set list.
export async function changeList(path, body, patience_ms) {
  if (isSaving) return;
  find("#songs").inert = isSaving = true;
  const { revision } = list;
  try {
    show(await ask(path, { revision, ...body }, patience_ms));
  } catch (error) {
    show(await ask("/api/set-list").catch(() => list));
    if (list.revision !== revision) find("#songs").dispatchEvent(new Event("outdated"));
    throw error;
  } finally {
    find("#songs").inert = isSaving = false;
  }
}

export const saveSongs = (songs) => changeList("/api/set-list", { songs });

export function markCurrent(number) {
  current = number;
  findAll("#songs li").forEach((row, index) => row.classList.toggle("current", index + 1 === number));
}

function show(loaded) {
  list = loaded;
  warn(find("#songs-mistake"), list.mistake && `${capitalised(list.mistake)}. Mend the file to edit it here.`);
  write(find("#lists-open span"), list.lists.find(({ in_use }) => in_use).name);
  for (const button of findAll("#songs-tab .heading > button")) button.disabled = Boolean(list.mistake);
  find("#songs").replaceChildren(...list.songs.map(row));
  markCurrent(current);
}

function row(song, index) {
  const disabled = Boolean(list.mistake);
  const name = [make("b", { dir: "auto" }, song.name), make("small", {}, details(song))];
  const goTo = make("button", { className: "song", onclick: handler(() => ask("/api/go-to", { song: index })) }, ...name);
  const edit = make("button", { className: "edit", ariaLabel: `Edit ${song.name}`, disabled }, "Edit");
  edit.onclick = () => find("#songs").dispatchEvent(new CustomEvent("edit", { detail: index }));
  const grip = make("button", { className: "grip", ariaLabel: `Move ${song.name}`, disabled }, "≡");
  makeDraggable(grip, (to) => handler(() => move(index, to))());
  return make("li", {}, goTo, edit, grip);
}

async function move(from, to) {
  const songs = entries();
  songs.splice(to, 0, ...songs.splice(from, 1));
  await saveSongs(songs);
  findAll("#songs .grip")[to].focus();
}
