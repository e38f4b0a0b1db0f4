// Joins the parts of the page: what happens on Run, Stop and the choice of an example.

import { Answers } from "./answers.js";
import { Configuration } from "./configuration.js";
import { byId, replace } from "./dom.js";
import * as examples from "./examples.js";
import { Explanation } from "./explanation.js";
import { recall, remember } from "./memory.js";
import { messageLists, showStatus, showVerdict, violationList } from "./report.js";
import { Line, failure } from "./server.js";
import * as settings from "./settings.js";
import { download } from "./transfer.js";
import { Workspace } from "./workspace.js";

const line = new Line();
const workspace = new Workspace({ onEdit: noteEdit, onFault: (text) => showMessages(failure(text).messages) });
const explanation = new Explanation(workspace, showBusy);
const answers = new Answers({ onPick: (atom, origin) => explanation.ask(atom, origin), onTurn: aimExplanation });
const configuration = new Configuration({
  onWhy: (atom, origin) => explanation.ask(atom, origin),
  onChange: (run) => explanation.turnTo(run),
  onMessages: showMessages,
  onBusy: showBusy,
});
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
  configuration.close();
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
  configuration.close();
  showStatus("running", "Solving…");
  await (request.command[0] === "configure" ? configure(request) : solve(request));
  if (!(document.activeElement instanceof HTMLTextAreaElement)) byId("results").scrollIntoView({ block: "nearest" });
}

function configure(request) {
  line.stop();
  show(request, { output: null, messages: [] });
  return configuration.open(request);
}

async function solve(request) {
  const call = line.run(request);
  showBusy();
  const outcome = await call;
  showBusy();
  if (!outcome) return;
  show(request, outcome);
  showVerdict(request, outcome);
}

function stop() {
  if (line.isBusy) {
    line.stop();
    show(null, { output: null, messages: [] });
    showStatus("warning", "Stopped");
  }
  if (explanation.line.isBusy || configuration.isBusy) explanation.close();
  if (configuration.isBusy) configuration.stop();
  showBusy();
}

function show(request, { output, messages }) {
  shown = output && { request, output };
  const witnesses = output?.Call?.[0].Witnesses ?? [];
  showMessages(messages, witnesses.length > 0 || output?.Violations?.length > 0);
  answers.show(witnesses, request?.command[0] === "run");
  if (output?.Violations) replace(byId("answer"), violationList(output.Violations, workspace));
  byId("download").hidden = !output;
  aimExplanation();
}

function showMessages(messages, hasAnswer = false) {
  replace(byId("messages"), messageLists(messages, workspace, hasAnswer));
  workspace.mark(messages);
}

function aimExplanation() {
  const isExplicable = shown && (answers.current || shown.output.Result === "UNSATISFIABLE");
  explanation.turnTo(isExplicable ? { request: shown.request, witness: answers.current } : null);
}

function showBusy() {
  byId("stop").disabled = !line.isBusy && !explanation.line.isBusy && !configuration.isBusy;
}

function onKey(event) {
  const isInSettings = event.target.matches("#settings input");
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey || isInSettings)) {
    event.preventDefault();
    run();
  } else if (event.key === "Escape") {
    if (line.isBusy || configuration.isBusy) stop();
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
