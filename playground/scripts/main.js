// Joins the parts of the page: what happens on Run, Stop and the choice of an example.

import { Answers } from "./answers.js";
import { byId, replace } from "./dom.js";
import * as examples from "./examples.js";
import { Explanation } from "./explanation.js";
import { recall, remember } from "./memory.js";
import { messageItems, showStatus, showVerdict } from "./report.js";
import { Line, failure } from "./server.js";
import * as settings from "./settings.js";
import { download } from "./transfer.js";
import { Workspace } from "./workspace.js";

const line = new Line();
const workspace = new Workspace({ onEdit: noteEdit, onFault: (text) => showMessages(failure(text).messages) });
const explanation = new Explanation(workspace, showBusy);
const answers = new Answers({ onPick: (atom, origin) => explanation.ask(atom, origin), onTurn: aimExplanation });
/** The `{request, output}` whose results are on the page. */
let shown = null;
let isEdited = false;

function currentRequest() {
  const choices = settings.read();
  const files = workspace.read(choices.command);
  return { ...files, ...choices, options: { ...files.options, ...choices.options } };
}

function load(request) {
  stop();
  workspace.load(request);
  settings.load(request);
  byId("filter").value = "";
  show(request, { output: null, messages: [] });
  showStatus("", "Ready", "Run, or press Ctrl-Enter");
}

function pick(example) {
  if (isEdited && !confirm("Replace your edited files?")) return examples.showChosen();
  isEdited = false;
  remember("work", null);
  examples.showChosen(example);
  return load(example.request);
}

function noteEdit() {
  isEdited = true;
  examples.showChosen();
}

async function run() {
  const request = currentRequest();
  explanation.close();
  showStatus("running", "Solving…");
  const call = line.run(request);
  showBusy();
  const outcome = await call;
  showBusy();
  if (!outcome) return;
  show(request, outcome);
  showVerdict(request, outcome);
  if (!(document.activeElement instanceof HTMLTextAreaElement)) byId("results").scrollIntoView({ block: "nearest" });
}

function stop() {
  if (line.isBusy) {
    line.stop();
    show(null, { output: null, messages: [] });
    showStatus("warning", "Stopped");
  }
  if (explanation.line.isBusy) explanation.close();
  showBusy();
}

function show(request, { output, messages }) {
  shown = output && { request, output };
  showMessages(messages);
  answers.show(output?.Call[0].Witnesses ?? [], request?.command[0] === "run");
  byId("download").hidden = !output;
  aimExplanation();
}

function showMessages(messages) {
  replace(byId("messages"), messageItems(messages, workspace));
  workspace.mark(messages);
}

function aimExplanation() {
  const isExplicable = shown && (answers.current || shown.output.Result === "UNSATISFIABLE");
  explanation.turnTo(isExplicable ? { request: shown.request, witness: answers.current } : null);
}

function showBusy() {
  byId("stop").disabled = !line.isBusy && !explanation.line.isBusy;
}

function onKey(event) {
  const isInSettings = event.target.matches("#settings input");
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey || isInSettings)) {
    event.preventDefault();
    run();
  } else if (event.key === "Escape") {
    if (line.isBusy) stop();
    else if (!byId("tree").hidden) explanation.close(true);
  }
}

function setTheme(theme) {
  if (theme) document.documentElement.dataset.theme = theme;
  remember("theme", theme);
}

function switchTheme() {
  const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  setTheme((document.documentElement.dataset.theme ?? system) === "dark" ? "light" : "dark");
}

setTheme(recall("theme"));
settings.setUp();
byId("run").addEventListener("click", run);
byId("stop").addEventListener("click", stop);
byId("theme").addEventListener("click", switchTheme);
byId("download").addEventListener("click", () => download("results.json", JSON.stringify(shown.output, null, 2)));
document.addEventListener("keydown", onKey);
window.addEventListener("pagehide", () => isEdited && remember("work", currentRequest()));

const [first, work] = [await examples.setUp(pick), recall("work")];
if (work) {
  load(work);
  noteEdit();
} else {
  pick(first);
}
