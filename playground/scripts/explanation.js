// Asks why an atom holds or does not, and shows the reasons as a tree.

import { withControls } from "./controls.js";
import { byId, element, replace } from "./dom.js";
import { ONTOLOGY, PROGRAM, coloured, tokenLines } from "./highlight.js";
import { messageLists, placeLink, withCode } from "./report.js";
import { Line } from "./server.js";

const GIVEN = "<answer set>";
/** These choose among the answer sets, which an explanation does by itself. */
const SEARCH_OPTIONS = ["models", "brave", "cautious"];
/** How many steps are unfolded at first. */
const UNFOLDED = 40;

export class Explanation {
  line = new Line();
  #workspace;
  #onBusy;
  #run = null;
  #picked = null;
  /** The question whose answer is awaited. */
  #call = null;

  /** `onBusy()` is called when the line may have become busy or free. */
  constructor(workspace, onBusy) {
    [this.#workspace, this.#onBusy] = [workspace, onBusy];
    byId("close-explanation").addEventListener("click", () => this.close(true));
    byId("explanation").addEventListener("submit", (event) => {
      event.preventDefault();
      this.ask(byId("why").value.trim());
    });
  }

  /**
   * From now on, questions are about this `{request, witness}`, or go to the `why(atom)` of a `{request, why}`.
   * With null there is nothing to ask about.
   */
  turnTo(run) {
    this.#run = run;
    this.close();
    byId("explanation").hidden = run === null;
    const hint = run?.witness ? "Click an atom, or type one, true or not" : "… is there no answer set?";
    byId("why").placeholder = run?.why ? "Click a forced or an excluded option, or type an atom" : hint;
  }

  close(returnsFocus = false) {
    this.line.stop();
    this.#call = null;
    this.#onBusy();
    if (returnsFocus) (this.#picked?.isConnected ? this.#picked : byId("why")).focus();
    this.#pick(null);
    byId("why").value = "";
    byId("tree").hidden = byId("close-explanation").hidden = true;
  }

  /** The empty atom asks why there is no answer set. `origin` is the element that was clicked. */
  async ask(atom, origin = null) {
    if (!this.#run) return;
    this.#pick(origin);
    byId("why").value = atom;
    byId("tree").hidden = byId("close-explanation").hidden = false;
    const refusal = obstacle(this.#run.request);
    replace(byId("tree"), element("p", { class: "note" }, refusal || "Explaining…"));
    if (refusal) return;
    const call = (this.#call = this.#run.why?.(atom) ?? this.line.run(question(this.#run, atom)));
    this.#onBusy();
    const outcome = await call;
    this.#onBusy();
    if (!outcome || this.#call !== call) return;
    const errors = outcome.messages.filter(({ severity }) => severity === "error");
    const stopped = errors.length === 0 && element("p", { class: "note" }, "Stopped at the time limit.");
    const tree = outcome.output?.Nodes ? this.#tree(outcome.output) : stopped;
    replace(byId("tree"), messageLists(errors, this.#workspace, false), tree);
    // The panel has grown at the cost of the results.
    origin?.scrollIntoView({ block: "nearest" });
    byId("explanation").scrollIntoView({ block: "nearest" });
  }

  #pick(origin) {
    this.#picked?.removeAttribute("aria-current");
    this.#picked = origin;
    origin?.setAttribute("aria-current", true);
  }

  /** The reasons share steps, so a step is built only when it is unfolded, and unfolds by itself only once. */
  #tree({ Question, Notes, Root, Nodes }) {
    const nodes = new Map(Nodes.map((node) => [node.Id, node]));
    const unfolded = new Set();
    const item = (id) => {
      const node = nodes.get(id);
      if (!node.Children?.length) return element("li", {}, this.#step("div", node));
      const list = element("ul", {});
      const fill = () => list.firstChild ?? replace(list, node.Children.map(item));
      const details = element("details", { ontoggle: fill }, this.#step("summary", node), list);
      if (unfolded.size < UNFOLDED && !unfolded.has(id)) {
        unfolded.add(id);
        fill();
        details.open = true;
      }
      return element("li", {}, details);
    };
    const notes = Notes.map((note) => element("p", { class: "note" }, withCode(withControls(note))));
    return [element("h3", {}, Question), element("ul", {}, item(Root)), notes];
  }

  #step(tag, { Kind, Text, File, Line: line }) {
    const pieces = tokenLines(Text.replace(/\s*\n\s*/g, " "), Kind === "axiom" ? ONTOLOGY : PROGRAM)[0];
    const kind = element("span", { class: "kind", "data-kind": Kind }, Kind);
    return element(
      tag,
      { class: "step" },
      kind,
      element("code", {}, coloured(pieces)),
      placeLink({ file: File, line }, this.#workspace),
    );
  }
}

/** Why the answers to a request cannot be explained, if they cannot. */
function obstacle({ command, options }) {
  if (command[0] === "expand") return "The models of an ALCI(ID) theory have no explanations.";
  return "iris" in options && "Atoms are explained as the program spells them: run again without “Print IRIs”.";
}

function question({ request, witness }, atom) {
  const options = Object.fromEntries(
    Object.entries(request.options).filter(([name]) => !SEARCH_OPTIONS.includes(name)),
  );
  const files = { ...request.files };
  // Consequences are those of all answer sets, so they single out none.
  if (witness && !["brave", "cautious", "query"].some((name) => name in request.options)) {
    files[GIVEN] = witness.Value.join(" ");
    options.given = [GIVEN];
  }
  if (request.command[0] === "run") return { ...request, files, options: { ...options, explain: atom ? [atom] : [] } };
  return { ...request, command: ["explain"], files, options: atom ? { ...options, atom: [atom] } : options };
}
