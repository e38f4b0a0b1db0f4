// Talks to the server. Hanging up on a run is what stops it.

import { withControls } from "./controls.js";

const GONE = 410;

/** A line on which one run goes on at a time. */
export class Line {
  #call = null;

  get isBusy() {
    return this.#call !== null;
  }

  /** Gives `{status, messages, output, session, isGone}`, or null if it was stopped or another run took its place. */
  async run(request, route = "run") {
    this.stop();
    const call = (this.#call = new AbortController());
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, signal: call.signal };
    const outcome = await fetch(route, { ...options, body: JSON.stringify(request) })
      .then(async (response) => ({ ...outcomeOf(await response.json()), isGone: response.status === GONE }))
      .catch(() => failure("no answer from the server; is `owlingo serve` still running, and the input under 8 MB?"));
    if (call.signal.aborted) return null;
    this.#call = null;
    return outcome;
  }

  stop() {
    this.#call?.abort();
    this.#call = null;
  }
}

/** An error in the output is among the messages too, unless a session has given it. */
function outcomeOf({ Status, Messages, Output, Session }) {
  const isUntold = Output?.Error && !Messages.some(({ Severity }) => Severity === "error");
  const messages = [...Messages, ...(isUntold ? [{ ...Output.Error, Severity: "error" }] : [])].map(message);
  return { status: Status, messages, output: Output?.Error ? null : Output, session: Session };
}

const message = ({ Severity, Message, Notes, File, Line, Column }) => ({
  severity: Severity,
  text: withControls(Message),
  notes: Notes.map(withControls).filter(Boolean),
  file: File,
  line: Line,
  column: Column,
});

export const failure = (text) => ({ status: null, output: null, messages: [{ severity: "error", text, notes: [] }] });

export const fetchExamples = async () => (await fetch("examples")).json();
