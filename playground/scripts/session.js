// A session of configuring on the server. That may end it at any time, so the page keeps the choices, and opens another.

import { Line } from "./server.js";

export const isRejection = (choice) => choice.startsWith("not ");
export const atomOf = (choice) => (isRejection(choice) ? choice.slice(4) : choice);

export class Session {
  /** As `part(rim)` or `not part(rim)`, the oldest first. */
  choices = [];
  #request;
  #id = null;
  #line = new Line();
  #queue = Promise.resolve();
  /** The calls that have not had their answer. Stopping empties it. */
  #pending = new Set();

  constructor(request) {
    this.#request = request;
  }

  get isBusy() {
    return this.#pending.size > 0;
  }

  /** Gives the outcome of a command, as `Line.run` does. Commands wait for one another, so quick clicks all count. */
  send(command) {
    const call = {};
    this.#pending.add(call);
    this.#queue = this.#queue
      .then(() => (this.#pending.has(call) ? this.#exchange(command) : null))
      .then((outcome) => (this.#pending.delete(call) ? outcome : null));
    return this.#queue;
  }

  /** Gives up the commands under way, and the server's side of the session. The choices stay. */
  stop() {
    this.#pending.clear();
    this.#line.stop();
    if (this.#id) fetch(`sessions/${this.#id}`, { method: "DELETE", keepalive: true }).catch(() => {});
    this.#id = null;
  }

  async #exchange(command) {
    if (this.#id) {
      const outcome = await this.#post(command, `sessions/${this.#id}`);
      if (!outcome?.isGone) return outcome;
    }
    const opened = await this.#open(command);
    const isDone = !opened?.session || !/^(why|labels)/.test(command);
    return isDone ? opened : this.#post(command, `sessions/${this.#id}`);
  }

  /** A change is part of the opening, so it can be made even where the choices before it take too long to sort out. */
  async #open(command) {
    const choices = changed(this.choices, command);
    const [choose, reject] = [false, true].map((no) => choices.filter((it) => isRejection(it) === no).map(atomOf));
    const given = Object.entries({ choose, reject }).filter(([, atoms]) => atoms.length > 0);
    const options = { ...this.#request.options, ...Object.fromEntries(given) };
    return this.#post({ ...this.#request, options }, "sessions", choices);
  }

  async #post(body, route, choices = changed(this.choices, body)) {
    const outcome = await this.#line.run(body, route);
    if (!outcome) return null;
    this.#id = outcome.session ?? null;
    if (outcome.output) this.choices = choices;
    return outcome;
  }
}

/** The choices after a command. The server's own list would lose their order in a new session. */
function changed(choices, command) {
  const [, word, atom] = command.match(/^(\w+) ?(.*)$/s);
  const others = choices.filter((choice) => atomOf(choice) !== atom);
  const undone = atom ? others : choices.slice(0, -1);
  return { choose: [...others, atom], reject: [...others, `not ${atom}`], undo: undone, reset: [] }[word] ?? choices;
}
