// Configures step by step: sends each click to a session, and shows what is left, or what clashes.

import { byId, counted, element, replace } from "./dom.js";
import { Options } from "./options.js";
import { showStatus } from "./report.js";
import { Session, atomOf, isRejection } from "./session.js";

export class Configuration {
  #page;
  #options = new Options((word, atom, row) => this.#act(word, atom, row));
  #request = null;
  #session = null;
  #warnings = [];
  /** The last reply in which the choices fitted. */
  #fit = null;

  /**
   * `page` has `onWhy(atom, element)`, `onMessages(messages, hasAnswer)`, `onBusy()`, and `onChange(run)`, which gets
   * what `Explanation.turnTo` takes.
   */
  constructor(page) {
    this.#page = page;
    byId("undo").addEventListener("click", () => this.#session.choices.length > 0 && this.#change("undo"));
    byId("reset").addEventListener("click", () => this.#session.choices.length > 0 && this.#change("reset"));
    window.addEventListener("pagehide", () => this.#session?.stop());
  }

  get isBusy() {
    return this.#session?.isBusy ?? false;
  }

  async open(request) {
    [this.#request, this.#session] = [request, new Session(request)];
    const outcome = await this.#send("state");
    if (!outcome) return;
    const { Result, Forced, Open } = outcome.output ?? {};
    if (Result === "SATISFIABLE") {
      // Without a session, the first answer has used up the time limit, and another would too.
      const labels = outcome.session ? await this.#send("labels") : {};
      if (!labels) return;
      this.#options.list([...Forced, ...Open], labels.output?.Labels ?? {});
    }
    this.#warnings = outcome.messages.filter(({ severity }) => severity === "warning");
    this.#show(outcome);
  }

  close() {
    this.#session?.stop();
    [this.#session, this.#fit, this.#warnings] = [null, null, []];
    for (const id of ["configuration", "conflict", "steps"]) byId(id).hidden = true;
  }

  stop() {
    this.#session.stop();
    showStatus("warning", "Stopped");
  }

  #act(word, atom, row) {
    return word === "why" ? this.#page.onWhy(atom, row) : this.#change(`${word} ${atom}`);
  }

  /** Of several commands, only the last one's answer is shown. */
  async #change(...commands) {
    this.#page.onChange(this.#run());
    showStatus("running", "Solving…");
    const outcome = await commands.map((command) => this.#send(command)).at(-1);
    if (outcome) this.#show(outcome);
  }

  async #send(command) {
    const call = this.#session.send(command);
    this.#page.onBusy();
    const outcome = await call;
    this.#page.onBusy();
    return outcome;
  }

  #run() {
    return { request: this.#request, why: (atom) => this.#send(`why ${atom}`.trim()) };
  }

  #show({ output, messages }) {
    const isFirst = !this.#fit;
    if (output?.Result === "SATISFIABLE") this.#fit = output;
    this.#page.onMessages([...messages.filter(({ severity }) => severity === "error"), ...this.#warnings], !!this.#fit);
    if (isFirst && output) this.#page.onChange(this.#run());
    for (const id of ["configuration", "steps"]) byId(id).hidden = !this.#fit;
    for (const id of ["undo", "reset"]) byId(id).setAttribute("aria-disabled", this.#session.choices.length === 0);
    showStatus(...verdict(output));
    // After an error the choices are as before, and so is their conflict.
    if (output) this.#showConflict(output);
    if (output && this.#fit) this.#mark(output);
  }

  /** While the choices clash, the marks of the last fit stay, so that the list does not jump. */
  #mark({ Result, Best }) {
    const { Forced, Excluded, Choices } = this.#fit;
    const { choices } = this.#session;
    const stillHolds = Result === "SATISFIABLE" || Choices.every((choice) => choices.includes(choice));
    const marked = (atoms, state) => (stillHolds ? atoms.map((atom) => [atom, state]) : []);
    const own = choices.map((choice) => [atomOf(choice), isRejection(choice) ? "rejected" : "chosen"]);
    const states = new Map([...marked(Forced, "forced"), ...marked(Excluded, "excluded"), ...own]);
    this.#options.mark(states, new Set(Best?.Costs.length ? Best.Value : []));
  }

  #showConflict({ Conflict, Repairs, MoreRepairs }) {
    const hadFocus = byId("conflict").contains(document.activeElement);
    byId("conflict").hidden = !Conflict?.length;
    if (byId("conflict").hidden) return hadFocus && byId("undo").focus();
    const words = (choices) =>
      new Intl.ListFormat("en").format(
        choices.map((choice) => `“${isRejection(choice) ? "no " : ""}${this.#options.caption(atomOf(choice))}”`),
      );
    const repair = (choices) => {
      const onclick = () => this.#change(...choices.map((choice) => `undo ${atomOf(choice)}`));
      return element("button", { onclick }, `Give up ${words(choices)}`);
    };
    const why = element("button", { class: "link", onclick: () => this.#page.onWhy("", why) }, "Why?");
    const lead = Conflict.length > 1 ? "These do not go together: " : "This cannot be: ";
    const more = MoreRepairs && element("p", { class: "note" }, "There may be more ways out; these are the smallest.");
    const repairs = element("div", { class: "repairs" }, Repairs.map(repair));
    replace(byId("conflict"), element("p", {}, lead, element("b", {}, words(Conflict)), ". ", why), repairs, more);
    return byId("conflict").scrollIntoView({ block: "nearest" });
  }
}

/** The arguments of `showStatus`. */
function verdict(output) {
  if (!output) return ["error", "Not solved"];
  const { Result, Conflict, Open, Best } = output;
  if (Result === "UNSATISFIABLE") {
    return Conflict.length > 0 ? ["error", "The choices clash"] : ["warning", "No answer set", "whatever is chosen"];
  }
  if (Result !== "SATISFIABLE") return ["warning", "Stopped at a limit"];
  const left = Open.length > 0 ? `${counted(Open.length, "option")} open` : "all is decided";
  if (!Best) return ["warning", "The choices fit", `${left} · stopped before the best was found`];
  if (Best.Costs.length === 0) return ["found", "The choices fit", left];
  const cost = `Best cost ${Best.Costs.join(", ")}`;
  return Best.Optimal ? ["found", cost, left] : ["warning", `${cost} so far`, `${left} · stopped at a limit`];
}
