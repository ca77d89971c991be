// A song's chart: typed as sections or uploaded, with the map of what the box understood.

import { ask } from "./api.js";
import { find, handler, openDialog, warn, write } from "./dom.js";
import { showMap } from "./song_map.js";
import { changeList, list } from "./songs.js";

const TYPING_PAUSE_MS = 500;
const LARGEST_FILE_MB = 2;
const LONGEST_UPLOAD_MS = 90_000;
const INEXACT = "This chart has detail that the lines cannot show. Saving them would lose it.";
const FOUND = "The box found this form in the takes. Save it to make it the song's chart.";

const dialog = find("#chart-dialog");
const field = find("textarea", dialog);
let song; // its index
let onChange;
let timer;

const query = (index) => new URLSearchParams({ song: index, revision: list.revision });
export const loadChart = (index) => ask(`/api/chart?${query(index)}`);

export async function editChart(index, changed) {
  [song, onChange] = [index, changed];
  await show();
  openDialog(dialog);
  if (field.value) field.blur(); // or a phone's keyboard would cover the map
}

async function show() {
  const { map, has_chart, text, text_is_exact } = await loadChart(song);
  const isFound = map.length > 0 && !has_chart;
  write(find("h2", dialog), list.songs[song].name);
  field.value = text;
  field.setSelectionRange(0, 0);
  showMap(find("#chart-map"), map);
  warn(find(".warning", dialog), "");
  warn(find("#chart-note"), isFound ? FOUND : text_is_exact ? "" : INEXACT);
  Object.assign(find("#chart-download"), { href: `/chart?${query(song)}`, hidden: !map.length });
  find("#chart-remove").hidden = !list.songs[song].chart;
  find("#chart-save").disabled = !isFound;
}

async function change(path, body) {
  clearTimeout(timer);
  await changeList(path, { song, ...body }, LONGEST_UPLOAD_MS);
  await Promise.all([show(), onChange()]);
}

async function preview() {
  const text = field.value;
  const answer = text.trim() ? await ask("/api/chart-preview", { revision: list.revision, song, text }).catch((error) => error) : { map: [] };
  if (text !== field.value || !dialog.open) return;
  if (answer instanceof Error) throw answer;
  warn(find(".warning", dialog), "");
  showMap(find("#chart-map"), answer.map);
}

const base64Of = (file) => new Promise((resolve, reject) => {
  const reader = new FileReader();
  reader.onload = () => resolve(file.size ? reader.result.split(",").at(-1) : "");
  reader.onerror = () => reject(new Error(`cannot read ${file.name}`));
  reader.readAsDataURL(file);
});

field.oninput = () => {
  find("#chart-save").disabled = !field.value.trim();
  find("#chart-download").hidden = true; // it would give the chart as it was
  clearTimeout(timer);
  timer = setTimeout(handler(preview), TYPING_PAUSE_MS);
};
find("form", dialog).onsubmit = handler(() => change("/api/chart", { text: field.value }));
find("[data-close]", dialog).addEventListener("click", (event) => {
  const isUnsaved = !find("#chart-save").disabled && find("#chart-download").hidden;
  if (isUnsaved && !confirm("Close without saving the chart?")) event.stopImmediatePropagation();
});
find("#chart-upload").onclick = () => find("#chart-file").click();
find("#chart-file").onchange = handler(async ({ target }) => {
  const [file] = target.files;
  target.value = ""; // so that the same file can be chosen again
  if (!file) return;
  if (file.size > LARGEST_FILE_MB * 1e6) throw new Error(`${file.name} is over ${LARGEST_FILE_MB} MB, the limit for an upload`);
  await change("/api/chart-upload", { file_name: file.name, base64: await base64Of(file) });
});
find("#chart-remove").onclick = handler(async () => {
  if (confirm("Remove this song's chart?")) await change("/api/remove-file", { kind: "chart" });
});
