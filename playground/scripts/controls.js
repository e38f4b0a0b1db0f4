// The solver's messages speak of the command line. Here they are made to name the page's controls.

import { byId } from "./dom.js";

/** The options that have no control of their name. */
const ELSEWHERE = {
  "--atom": "Why",
  "--explain": "Why",
  "--brave": "Brave",
  "--cautious": "Cautious",
  "--defaults": "Defaults",
  "--rules": "DL-safe rules",
  "--ontology": "Ontology",
  "--choose": "Configure",
  "--reject": "Configure",
};

const quoted = (name) => `“${name}”`;
const control = (flag) => byId("settings").elements.namedItem(flag.slice(2));
const optionName = (select, value) => [...select.options].find((option) => option.value === value)?.text;

/** What the page calls the option that the command line spells as `--flag`, if it has it. */
export function controlName(flag) {
  if (!flag.startsWith("--") || flag === "--clingo") return null;
  const label = [...(control(flag)?.closest("label").childNodes ?? [])].find((node) => node instanceof Text);
  return ELSEWHERE[flag] ?? label?.data.trim();
}

function setting(whole, flag, value) {
  const name = controlName(flag);
  if (!name) return whole;
  const choice = value && control(flag)?.options && optionName(control(flag), value);
  return value ? `${quoted(name)} set to ${choice || value}` : quoted(name);
}

function byDefault(whole, ...flags) {
  const flag = flags.find(Boolean);
  return control(flag)?.options ? `set ${quoted(controlName(flag))} to ${control(flag).options[0].text}` : whole;
}

function task(whole, name) {
  const title = optionName(control("--command"), name);
  return title ? `the task ${quoted(title)}` : whole;
}

/** In order. Each is a pattern with its replacement. */
const WORDINGS = [
  [/^`owlingo run --help`.*/, ""],
  [/`--answer` and `--given` pick the one to explain/, "Turn to that one to have it explained"],
  [/`owlingo explain`/g, quoted("Why")],
  [/`owlingo check` lists/g, "`owlingo check` lists in a terminal"],
  [/`(?:owlingo )?(run [a-z-]+)`/g, task],
  [/needs `--defaults`/, `needs a file that is used as ${quoted("Defaults")}`],
  [/leave (?:out `(--[a-z-]+)`|`(--[a-z-]+)` out)/g, (whole, one, other) => byDefault(whole, one, other)],
  [/pass (--unique-names)/, "tick $1"],
  [/`(--[a-z-]+)(?: ([^`\s]+))?`/g, setting],
  [/^(--without-import) (\S+)/, setting],
  [/(?<=^| )--[a-z-]+(?=$|[ ,.;])/g, (flag) => setting(flag, flag)],
];

export const withControls = (text) => WORDINGS.reduce((worded, [from, to]) => worded.replace(from, to), text);
