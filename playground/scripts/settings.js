// The form of settings, and its part of a request.

import { byId } from "./dom.js";

const form = byId("settings");
const { command, consequences, clingo } = form.elements;
/** These stand for the option of their name. One with `data-list` takes several values, between semicolons. */
const controls = [...form.querySelectorAll("[name]")].filter(
  (control) => ![command, consequences, clingo].includes(control),
);

export function setUp() {
  for (const input of form.querySelectorAll("input")) [input.spellcheck, input.autocomplete] = [false, "off"];
  byId("more").addEventListener("click", () => showFurther(byId("further").hidden));
  command.addEventListener("change", showApplicable);
}

export function load(request) {
  command.value = request.command.join(" ");
  consequences.value = ["brave", "cautious"].find((name) => name in request.options) ?? "";
  clingo.value = request.clingo.join(" ");
  for (const control of controls) {
    const values = request.options[control.name];
    if (control.type === "checkbox") control.checked = values !== undefined;
    else control.value = values?.join("; ") ?? "";
    if (control.selectedIndex < 0) control.add(new Option(values[0], values[0], false, true));
  }
  showApplicable();
  showFurther([...byId("further").querySelectorAll("[name]")].some((control) => valuesOf(control)));
}

/** `{command, options, clingo}` */
export function read() {
  const applicable = controls.filter((control) => !control.closest("label").hidden);
  const options = applicable.map((control) => [control.name, valuesOf(control)]).filter(([, values]) => values);
  if (consequences.value && !consequences.closest("label").hidden) options.push([consequences.value, []]);
  return {
    command: command.value.split(" "),
    options: Object.fromEntries(options),
    clingo: clingo.value.match(/\S+/g) ?? [],
  };
}

/** Null if the option is not given. */
function valuesOf(control) {
  if (control.type === "checkbox") return control.checked ? [] : null;
  const parts = "list" in control.dataset ? control.value.match(/(?:"(?:[^"\\]|\\.)*"|[^;])+/g) : [control.value];
  const values = (parts ?? []).map((part) => part.trim()).filter(Boolean);
  return values.length ? values : null;
}

function showApplicable() {
  for (const part of form.querySelectorAll("[data-for]")) {
    part.hidden = !part.dataset.for.split("|").some((start) => command.value.startsWith(start));
  }
}

function showFurther(isShown) {
  byId("further").hidden = !isShown;
  byId("more").setAttribute("aria-expanded", isShown);
}
