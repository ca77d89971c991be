import { find, openDialog } from "./dom.js";

const PATIENCE_MS = 20_000;
const SILENT_MS = 4000;
const RETRY_MS = 1000;
const CLOCK_SAMPLES = 40;

let leads_s = []; // of the box's clock over ours; the least delayed frame gives the largest

async function request(path, body, signal) {
  const post = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  const response = await fetch(path, { signal, ...(body && post) }).catch(() => {
    throw new Error("the box does not answer");
  });
  if (response.ok) return response;
  if (response.status === 401 && !find("#login-dialog").open) openDialog(find("#login-dialog"));
  const said = await response.json().catch(() => ({ error: response.statusText }));
  throw Object.assign(new Error(said.error), { status: response.status });
}

// A GET, or with a body a POST.
export async function ask(path, body, patience_ms = PATIENCE_MS) {
  const aborter = new AbortController();
  const timer = setTimeout(() => aborter.abort(), patience_ms);
  try {
    return await (await request(path, body, aborter.signal)).json();
  } finally {
    clearTimeout(timer);
  }
}

export const boxTime_s = (ours_ms) => ours_ms / 1000 + Math.max(...leads_s);

// Calls `show` with every frame for as long as the page is in sight, and with `lost` when cut off.
export async function watch(show) {
  for (;;) {
    if (document.hidden) {
      await new Promise((wake) => document.addEventListener("visibilitychange", wake, { once: true }));
      continue;
    }
    try {
      await readFrames(show);
    } catch (error) {
      show({ lost: error.status ? error.message : "no connection to the box" });
      await new Promise((wake) => setTimeout(wake, RETRY_MS));
    }
  }
}

async function readFrames(show) {
  const aborter = new AbortController();
  const watchdog = () => setTimeout(() => aborter.abort(), SILENT_MS);
  let timer = watchdog();
  try {
    const reader = (await request("/api/live", {}, aborter.signal)).body.getReader();
    const decoder = new TextDecoder();
    let unfinished = "";
    let ownLeads_s = []; // our clock may have stood still while the phone slept
    while (!document.hidden) {
      const { value, done } = await reader.read();
      if (done) throw new Error("the stream has ended");
      clearTimeout(timer);
      timer = watchdog();
      const lines = (unfinished + decoder.decode(value, { stream: true })).split("\n");
      unfinished = lines.pop();
      if (!lines.length) continue;
      const frame = JSON.parse(lines.at(-1));
      leads_s = ownLeads_s = [...ownLeads_s, frame.now_s - performance.now() / 1000].slice(-CLOCK_SAMPLES);
      show(frame);
    }
  } finally {
    clearTimeout(timer);
    aborter.abort();
  }
}
