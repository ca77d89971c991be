// The box's set lists. The one that is chosen here is the one that the pedal plays.

import { find, handler, make, openDialog, warn } from "./dom.js";
import { changeList, list } from "./songs.js";

const dialog = find("#lists-dialog");

const show = () => find("#lists").replaceChildren(...list.lists.map(row));

async function change(body) {
  warn(find(".warning", dialog), "");
  await changeList("/api/set-lists", body).finally(show);
  if (["choose", "new"].includes(body.action)) dialog.close();
}

async function create(copy_of) {
  const name = prompt("The new list's name", copy_of ? `${copy_of} copy` : "");
  if (name) await change({ action: "new", name, copy_of });
}

async function rename(name) {
  const new_name = prompt("The list's name", name);
  if (new_name) await change({ action: "rename", name, new_name });
}

function row({ name, in_use }) {
  const button = (text, action, more) => make("button", { type: "button", ariaLabel: `${text} ${name}`, onclick: handler(action), ...more }, text);
  const choose = button("Choose", () => change({ action: "choose", name }), { className: "name" });
  choose.replaceChildren(make("b", { dir: "auto" }, name));
  const remove = () => confirm(`Delete “${name}” for good?`) && change({ action: "delete", name });
  const tools = [button("Copy", () => create(name)), button("Rename", () => rename(name)), button("Delete", remove, { className: "danger", disabled: in_use })];
  return make("li", { className: in_use ? "current" : "" }, choose, make("div", {}, ...tools));
}

find("#lists-open").onclick = () => {
  show();
  openDialog(dialog);
};
find("form", dialog).onsubmit = handler(() => create());
