import { ask, watch } from "./api.js";
import { find, findAll, handler } from "./dom.js";
import "./paste.js";
import { showPedal } from "./pedal.js";
import "./set_lists.js";
import { loadSetup, showSetupStatus } from "./setup.js";
import "./song_form.js";
import { loadSongs, markCurrent } from "./songs.js";
import { loadTakes } from "./takes.js";

const LOADERS = { play: loadSongs, songs: loadSongs, setup: loadSetup, takes: loadTakes };
const TAKE_CLOSED_MS = 1500;

let situation;

const load = () => LOADERS[document.body.dataset.tab]();
const refresh = () => load().catch(() => {}); // the header says when the box is away

function showTab() {
  const tab = location.hash.slice(1) in LOADERS ? location.hash.slice(1) : "play";
  document.body.dataset.tab = tab;
  for (const link of findAll("nav a")) link.ariaCurrent = link.hash === `#${tab}` ? "page" : null;
  find("main").scrollTop = 0;
  handler(load)();
}

function showFrame(frame) {
  const { status } = frame;
  showPedal(frame);
  showSetupStatus(status);
  markCurrent(status?.song.number);
  // The lists are fetched again only when something has happened that may have changed them.
  const was = situation;
  situation = JSON.stringify([status?.song.name, status?.song.number, status?.song.of, status?.song.expected_bpm, status?.bar > 0, frame.lost]);
  if (was && was !== situation && !frame.lost) {
    refresh();
    if (document.body.dataset.tab === "takes") setTimeout(refresh, TAKE_CLOSED_MS);
  }
}

for (const button of findAll("[data-close]")) button.onclick = () => button.closest("dialog").close();
find("#login-dialog form").onsubmit = handler(async ({ target: form }) => {
  const pin = form.elements.pin.value;
  form.reset();
  await ask("/api/login", { pin });
  location.reload();
});
addEventListener("hashchange", showTab);
addEventListener("focus", refresh);
showTab();
watch(showFrame);
