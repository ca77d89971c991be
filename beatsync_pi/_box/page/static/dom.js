// Text only ever reaches the page as text nodes, so a song's name cannot become markup.

const TOAST_MS = 5000;
let toastTimer;

export const find = (selector, within = document) => within.querySelector(selector);
export const findAll = (selector, within = document) => [...within.querySelectorAll(selector)];

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties);
  element.append(...children);
  return element;
}

// Leaves an unchanged text alone, or a screen reader would say it at every frame.
export function write(element, text) {
  if (element.textContent !== text) element.textContent = text;
}

export function warn(element, text) {
  element.hidden = !text;
  write(element, text ?? "");
}

export const capitalised = (text) => text.replace(/^[a-z](?!\S*\.(toml|mid|learnt))/, (first) => first.toUpperCase());

export const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

export function toast(text) {
  warn(find("#toast"), capitalised(text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => warn(find("#toast"), ""), TOAST_MS);
}

export function openDialog(dialog) {
  warn(find(".warning", dialog), "");
  dialog.showModal();
}

// Makes a handler that shows what goes wrong: in the open dialog, which would cover a toast.
export const handler = (action) => async (event) => {
  if (event?.type === "submit") event.preventDefault();
  try {
    await action(event);
  } catch (error) {
    if (error.status === 401) return;
    const place = findAll("dialog[open] .warning").at(-1); // one that opens over another comes later
    if (!place) return toast(error.message);
    warn(place, capitalised(error.message));
    place.scrollIntoView({ block: "nearest" });
  }
};
