// Where a song with sections is, and the buttons that move it at the coming bar line.

import { ask, boxTime_s } from "./api.js";
import { counted, find, findAll, handler, write } from "./dom.js";

const PATIENCE_MS = 2000;

export function showSection(status) {
  const section = status?.section;
  find("#section").hidden = !section;
  if (!section) return;
  const { name, bars_left, next, is_moving } = section;
  const bars = bars_left === null ? "" : `${counted(bars_left, "bar")} left`;
  find("#section").classList.toggle("moving", is_moving);
  write(find("#section-name"), name);
  write(find("#section-bars"), status.state === "waiting" ? "Hold" : bars);
  write(find("#section-next"), next && `▸ ${next}`);
  find("[data-move=next-section]").disabled = bars_left === null;
}

export function sectionAdvice(section) {
  if (section?.is_moving) {
    const onward = section.next ? `Going to ${section.next}` : "Ending the song";
    const move = section.is_repeating ? "Going round again" : onward;
    return `${move} at the bar line. The same button calls it off.`;
  }
  return section?.heard && `The band seems to be in ${section.heard}.`;
}

for (const button of findAll("[data-move]")) {
  button.onclick = handler(({ timeStamp }) => ask("/api/move", { action: button.dataset.move, at_s: boxTime_s(timeStamp) }, PATIENCE_MS));
}
