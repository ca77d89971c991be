// A song's dialog. All that a plain song does not need is folded away.

import { editChart, loadChart } from "./chart.js";
import { cuesOf, cuesText, sectionCues, showSectionCues } from "./cues.js";
import { capitalised, counted, find, findAll, handler, openDialog, toast, warn, write } from "./dom.js";
import { changeList, entries, list, saveSongs } from "./songs.js";

const dialog = find("#song-dialog");
const form = find("form", dialog);
const fields = form.elements;
const NUMBERS = ["bpm", "responsiveness", "program", "count", "daw_bar"];
const WORDS = ["name", "meter", "start", "after", "daw_meters"];

let editing = null; // the index of the song in the dialog; null for a new one
let storedMeter;

const stored = () => list.songs[editing] ?? { meter: "4/4" };

function edit(index) {
  editing = index;
  const song = stored();
  form.reset();
  for (const key of [...WORDS, ...NUMBERS]) if (key in song) fields[key].value = song[key] ?? "";
  storedMeter = fields.meter.value;
  fields.cue.value = cuesText(song.cue);
  fields.follow_form.checked = Boolean(song.follow_form);
  const places = list.songs.length + (index === null);
  Object.assign(fields.place, { max: places, value: index === null ? places : index + 1 });
  find("#song-remove").hidden = index === null;
  find("#song-more").open = false;
  showSectionCues([], song.section_cues);
  showDawMeters();
  openDialog(dialog);
  if (index !== null) fields.name.blur(); // or a phone's keyboard would cover the rest
  return showFiles();
}

// A chart is saved, and a song forgets, at once. The rest of the form waits for Save.
async function showFiles() {
  const index = editing;
  const { chart, learnt, meter, follow_form } = stored();
  if (fields.meter.value === storedMeter) fields.meter.value = meter ?? "";
  storedMeter = meter ?? "";
  find("[value='']", fields.meter).hidden = !chart && !learnt;
  find("#chart-open").disabled = index === null;
  write(find("#chart-open"), chart ? "Open…" : "Make…");
  write(find("#song-chart"), chart ?? (index === null ? "Save the song first." : "Type its sections, or upload a MIDI file."));
  find("#song-learnt").hidden = !learnt;
  write(find("#song-learnt p"), learnt ?? "");
  find("#song-follows").hidden = !learnt && !follow_form;
  warn(find("#song-problems"), "");
  if (!chart && !learnt) return showSectionCues([], sectionCues());

  const { map, has_chart, learnt_from, problems } = await loadChart(index);
  if (index !== editing) return;
  const names = map.map(({ name }) => name).filter(Boolean);
  const bars = map.reduce((sum, section) => sum + section.bars, 0);
  if (has_chart) write(find("#song-chart"), `${counted(bars, "bar")}, ${counted(names.length, "section")}`);
  if (learnt_from.length) write(find("#song-learnt p"), `From ${counted(learnt_from.length, "take")}: ${learnt_from.join(", ")}`);
  warn(find("#song-problems"), problems.map((line) => `${capitalised(line)}.`).join(" "));
  if (problems.length) find("#song-more").open = true;
  showSectionCues(names, sectionCues());
}

function showDawMeters() {
  find("#song-daw-meters").hidden = !fields.daw_bar.value && !fields.daw_meters.value;
}

form.onsubmit = handler(async () => {
  const song = {
    ...stored(),
    ...Object.fromEntries(WORDS.map((key) => [key, fields[key].value || null])),
    ...Object.fromEntries(NUMBERS.map((key) => [key, fields[key].value === "" ? null : fields[key].valueAsNumber])),
    follow_form: fields.follow_form.checked,
    cue: cuesOf(fields.cue.value),
    section_cues: sectionCues(),
  };
  const songs = entries().filter(({ was_at }) => was_at !== editing);
  songs.splice(fields.place.valueAsNumber - 1, 0, { song, was_at: editing });
  await saveSongs(songs);
  dialog.close();
  findAll("#songs li")[fields.place.valueAsNumber - 1]?.scrollIntoView({ block: "nearest" });
});

fields.daw_bar.oninput = showDawMeters;
form.addEventListener("invalid", ({ target }) => target.closest("details")?.setAttribute("open", ""), true);
find("#songs").addEventListener("edit", handler(({ detail: index }) => edit(index)));
find("#songs").addEventListener("outdated", () => {
  if (editing === null) return;
  find("#chart-dialog").close(); // that index may be another song now
  dialog.close();
});
find("#song-add").onclick = () => edit(null);
find("#chart-open").onclick = handler(() => editChart(editing, showFiles));
find("#song-forget").onclick = handler(async () => {
  if (!confirm(`Forget what was learnt of “${stored().name}”? Its takes stay.`)) return;
  await changeList("/api/remove-file", { song: editing, kind: "learnt" });
  await showFiles();
});
find("#song-remove").onclick = handler(async () => {
  const { name } = stored();
  if (!confirm(`Remove “${name}”?`)) return;
  await saveSongs(entries().filter(({ was_at }) => was_at !== editing));
  dialog.close();
  toast(`Removed “${name}”.`);
});
