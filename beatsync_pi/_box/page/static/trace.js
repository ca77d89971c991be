// The tempo of the last minute, against the song's own: is the band rushing?

import { find } from "./dom.js";

const SPAN_S = 60;
const STEP_S = 0.25;
const LEAST_RANGE_BPM = 6;
const MARGIN_PX = 10;
const LABELS_PX = 34;

let points = [];
let meant_bpm = null;
let wasPlaying = false;

export function showTrace(status, now_s) {
  const isPlaying = status.bar > 0;
  if (isPlaying && !wasPlaying) points = [];
  wasPlaying = isPlaying;
  if (isPlaying && (!points.length || now_s - points.at(-1).at_s >= STEP_S)) {
    points = [...points.filter(({ at_s }) => now_s - at_s < SPAN_S), { at_s: now_s, bpm: status.bpm }];
    meant_bpm = status.song.expected_bpm;
    draw();
  }
}

function draw() {
  const canvas = find("#trace");
  const { clientWidth: width, clientHeight: height } = canvas;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  const colour = (name) => getComputedStyle(canvas).getPropertyValue(name);
  pen.scale(devicePixelRatio, devicePixelRatio);
  Object.assign(pen, { font: "11px system-ui", textBaseline: "middle", fillStyle: colour("--faint"), lineJoin: "round" });
  if (!points.length) {
    pen.textAlign = "center";
    pen.fillText("The tempo of the last minute will show here", width / 2, height / 2);
    return;
  }
  const tempos = [...points.map(({ bpm }) => bpm), meant_bpm ?? points[0].bpm];
  const [slowest, fastest] = [Math.min(...tempos), Math.max(...tempos)];
  const padding = Math.max(LEAST_RANGE_BPM - (fastest - slowest), 0) / 2;
  const [low, high] = [Math.floor(slowest - padding), Math.ceil(fastest + padding)];
  const x = (at_s) => LABELS_PX + ((at_s - points[0].at_s) / SPAN_S) * (width - LABELS_PX - MARGIN_PX);
  const y = (bpm) => MARGIN_PX + ((high - bpm) / (high - low)) * (height - 2 * MARGIN_PX);
  for (const bpm of [low, high]) pen.fillText(bpm, MARGIN_PX / 2 + 2, y(bpm));
  if (meant_bpm) {
    pen.fillStyle = colour("--line");
    pen.fillRect(LABELS_PX, y(meant_bpm), width - LABELS_PX - MARGIN_PX, 1);
  }
  Object.assign(pen, { strokeStyle: colour("--amber"), lineWidth: 2 });
  for (const { at_s, bpm } of points) pen.lineTo(x(at_s), y(bpm));
  pen.stroke();
}

new ResizeObserver(draw).observe(find("#trace")); // also as it comes back from behind another tab
