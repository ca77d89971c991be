// Past takes, with their reports and exports, to learn from, keep or delete.

import { ask } from "./api.js";
import { find, handler, make, write } from "./dom.js";
import { offerToLearn } from "./learning.js";

const LONGEST_REPORT_MS = 320_000;
const EXPORTS = { html: "View report", "tempo-map": "Tempo map", midi: "MIDI part", musicxml: "MusicXML" };

const rows = new Map(); // by number, kept so that an open one stays open

export const loadTakes = async () => show(await ask("/api/takes"));

function show({ takes }) {
  const listed = takes.map((take) => {
    const facts = JSON.stringify(take);
    const known = rows.get(take.number);
    if (known?.facts !== facts) rows.set(take.number, { facts, row: row(take, known && find("[open]", known.row)) });
    return rows.get(take.number).row;
  });
  const list = find("#takes");
  const isSame = listed.length === list.children.length && listed.every((each, at) => each === list.children[at]);
  if (!isSame) list.replaceChildren(...listed);
}

function row(take, open) {
  const seconds = Math.round(take.duration_s);
  const when = new Date(1000 * take.date_s).toLocaleString([], { month: "short", day: "numeric", hour: "numeric", minute: "2-digit" });
  const facts = [when, `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`, take.bpm && `${Math.round(take.bpm)} BPM`, !take.finished && "unfinished", take.kept && "kept"];
  const title = make("div", {}, make("b", { dir: "auto" }, take.name || `Take ${take.number}`), make("small", {}, facts.filter(Boolean).join(" · ")));
  const link = (text, query) => make("a", { className: "button", download: "", href: `/take?number=${take.number}${query}` }, text);
  const exports = [...Object.keys(EXPORTS).map((kind) => exportButton(take, kind)), link("Take file", "")];
  if (take.has_audio) exports.push(link("Audio", "&part=audio"));
  exports.push(...changeButtons(take));
  const summary = make("summary", {}, title, make("small", {}, `#${take.number}`));
  return make("li", {}, make("details", { open: Boolean(open) }, summary, make("div", { className: "exports" }, ...exports)));
}

function changeButtons(take) {
  const { number, kept } = take;
  const button = (text, className, action) => make("button", { className, onclick: handler(action) }, text);
  return [
    button("Learn from this take", "wide", () => offerToLearn(take, loadTakes)),
    button(kept ? "Stop keeping" : "Keep", "", async () => show(await ask("/api/keep-take", { number, kept: !kept }))),
    button("Delete", "danger", async () => confirm(`Delete take ${number} for good?`) && show(await ask("/api/delete-take", { number }))),
  ];
}

function exportButton({ number }, kind) {
  const button = make("button", { className: kind === "html" ? "primary" : "" }, EXPORTS[kind]);
  button.onclick = handler(async () => {
    button.disabled = true;
    write(button, "Working…");
    try {
      const { url } = await ask("/api/report", { number, kind }, LONGEST_REPORT_MS);
      if (kind === "html") location.assign(url);
      else make("a", { href: url, download: "" }).click();
    } finally {
      button.disabled = false;
      write(button, EXPORTS[kind]);
    }
  });
  return button;
}
