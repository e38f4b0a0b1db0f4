// Words the end of a run, and its errors and warnings.

import { controlName, withControls } from "./controls.js";
import { byId, counted, element, replace } from "./dom.js";

const MOST_VIOLATIONS = 1000;

export function showStatus(tone, headline, detail = "") {
  byId("status").className = tone;
  replace(byId("status"), element("strong", {}, headline), " ", detail);
}

export function showVerdict(request, { status, output }) {
  if (status === null || status === 2 || !output) return showStatus("error", "Not solved");
  if (output.Violations) {
    const { length } = output.Violations;
    return length > 0 ? showStatus("warning", counted(length, "violation")) : showStatus("found", "No violation");
  }
  if (!output.Call) return showStatus("warning", "Stopped at a limit");
  const [tone, headline, remark] = verdict(request, output);
  return showStatus(tone, headline, [remark, `${output.Time.Total.toFixed(3)} s`].filter(Boolean).join(" · "));
}

function verdict({ options }, { Result, Models, INTERRUPTED, Call: [{ Witnesses }] }) {
  const found = counted(Witnesses.length, "answer set");
  if (INTERRUPTED) return ["warning", "Stopped at a limit", Witnesses.length > 0 && `${found} so far`];
  if (Result === "UNSATISFIABLE") return ["warning", "No answer set"];
  if (Witnesses[0]?.Undefined) return ["found", "The well-founded model"];
  const subject = "query" in options ? "answers" : "consequences";
  if (Models.Brave) return ["found", `Brave ${subject}`, "true in some answer set"];
  if (Models.Cautious) return ["found", `Cautious ${subject}`, "true in every answer set"];
  if (Result === "OPTIMUM FOUND") return ["found", "Optimum found", `${found} on the way`];
  return ["found", found, Models.More === "yes" && "there may be more"];
}

/** A link to the editor, if the workspace has the file. */
export function placeLink(place, workspace) {
  if (!place.file) return null;
  const text = controlName(place.file) ?? [place.file, place.line, place.column].filter(Boolean).join(":");
  if (!workspace.has(place.file)) return element("span", { class: "note" }, " ", text);
  const onclick = (event) => {
    event.preventDefault();
    workspace.goTo(place);
  };
  return element("button", { class: "link", onclick }, text);
}

/** The errors, and then the warnings. Those fold into one line where they would push something better out of sight. */
export function messageLists(messages, workspace, isFolded) {
  const [errors, warnings] = ["error", "warning"].map((wanted) => messages.filter(({ severity }) => severity === wanted));
  const list = (some) => element("ul", {}, messageItems(some, workspace));
  if (!isFolded || warnings.length === 0) return list([...errors, ...warnings]);
  const count = element("strong", {}, counted(warnings.length, "warning"));
  const summary = element("summary", {}, count, " ", element("span", {}, withCode(warnings[0].text)));
  return [list(errors), element("details", { class: "warning" }, summary, list(warnings))];
}

function messageItems(messages, workspace) {
  const item = (message) =>
    element(
      "li",
      { class: `message ${message.severity}` },
      element("strong", {}, message.severity),
      placeLink(message, workspace),
      element("p", {}, withCode(message.text)),
      message.notes.map((note) => element("p", { class: "note" }, withCode(note))),
    );
  return messages.map(item);
}

/** What `validate` has found. */
export function violationList(violations, workspace) {
  const link = ({ File, Line }) => placeLink({ file: File, line: Line }, workspace);
  const item = (violation) => {
    const terms = Object.entries(violation.Bindings).map(([name, term]) => `${name} = ${term}`);
    return element(
      "li",
      { class: "message warning" },
      element("p", {}, withCode(withControls(violation.Message)), link(violation)),
      terms.length > 0 && element("code", {}, terms.join(", ")),
      violation.Axioms.map((axiom) => element("p", {}, element("code", {}, axiom.Text), link(axiom))),
    );
  };
  const rest = violations.length - MOST_VIOLATIONS;
  return [
    element("ul", { class: "violations" }, violations.slice(0, MOST_VIOLATIONS).map(item)),
    rest > 0 && element("p", { class: "note" }, `“Download JSON” has the other ${rest.toLocaleString("en")} too.`),
  ];
}

/** Messages quote code between backticks. */
export const withCode = (text) =>
  text.split(/`([^`]*)`/).map((part, at) => (at % 2 ? element("code", {}, part) : part));
