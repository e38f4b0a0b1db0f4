// The menu of shipped examples.

import { byId, element } from "./dom.js";
import { fetchExamples } from "./server.js";
import { BLANK } from "./workspace.js";

const menu = byId("examples");

/** Fills the menu. `onPick(example)` gets `{label, summary, request}`; the one to start with is returned. */
export async function setUp(onPick) {
  const shipped = (await fetchExamples()).map(({ name, variant, ...rest }) => ({
    label: variant ? `${name}: ${variant}` : name,
    ...rest,
  }));
  const examples = [...shipped, { label: "Blank page", summary: "", request: BLANK }];
  const option = ({ label, summary }) => element("option", { value: label, title: summary }, label);
  menu.append(element("option", { value: "", disabled: "" }, "Examples…"), ...examples.map(option));
  menu.addEventListener("change", () => onPick(examples.find(({ label }) => label === menu.value)));
  return examples.find(({ label }) => label === "birds") ?? examples[0];
}

/** Without an example, the page holds the user's own work. */
export function showChosen({ label = "", summary = "" } = {}) {
  menu.value = label;
  byId("summary").textContent = byId("summary").title = summary;
}
