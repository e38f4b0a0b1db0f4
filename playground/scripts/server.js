// Talks to the server. Hanging up on a run is what stops it.

/** A line on which one run goes on at a time. */
export class Line {
  #call = null;

  get isBusy() {
    return this.#call !== null;
  }

  /** Gives `{status, messages, output}`, or null if the run was stopped or another took its place. */
  async run(request) {
    this.stop();
    const call = (this.#call = new AbortController());
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, signal: call.signal };
    const outcome = await fetch("run", { ...options, body: JSON.stringify(request) })
      .then((response) => response.json())
      .then(({ Status, Messages, Output }) => ({ status: Status, messages: Messages.map(message), output: Output }))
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

const message = ({ Severity, Message, Notes, File, Line, Column }) => ({
  severity: Severity,
  text: Message,
  notes: Notes,
  file: File,
  line: Line,
  column: Column,
});

export const failure = (text) => ({ status: null, output: null, messages: [{ severity: "error", text, notes: [] }] });

export const fetchExamples = async () => (await fetch("examples")).json();
