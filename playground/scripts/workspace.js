// All files of the page, and their part of a request. A file's role is the way the command line would name it.

import { byId } from "./dom.js";
import { ONTOLOGY, PROGRAM } from "./highlight.js";
import { Pane } from "./pane.js";

/** A new file takes the first role. */
const KINDS = {
  program: {
    title: "Program",
    language: PROGRAM,
    roles: { input: "Always read", named: "Read if named", defaults: "Defaults", rules: "DL-safe rules" },
    newName: (number) => `program${number}.lp`,
    template: "",
  },
  ontology: {
    title: "Ontology",
    language: ONTOLOGY,
    roles: { ontology: "Always read", named: "Read if named" },
    newName: (number) => `ontology${number}.omn`,
    template: "Prefix: : <http://example.org/mine#>\nOntology: <http://example.org/mine>\n\n",
  },
};
/** The roles that are options, each with the commands that take it. */
const FILE_OPTIONS = { ontology: /./, defaults: /poole|reiter/, rules: /dl-safe/ };
const ONTOLOGY_NAME = /\.(owl|rdfs?|xml|owx|ttl|trig|n3|nt|nq|jsonld|ofn|omn|obo)$/i;

export const BLANK = {
  command: ["solve"],
  inputs: ["program.lp"],
  options: { ontology: ["ontology.omn"], models: ["10"] },
  clingo: [],
  files: { "program.lp": "", "ontology.omn": KINDS.ontology.template },
};

export class Workspace {
  #panes;

  constructor({ onEdit, onFault }) {
    const owner = { onEdit, onFault, isTaken: (name) => this.has(name) };
    this.#panes = Object.entries(KINDS).map(([id, kind]) => new Pane(byId(id), kind, owner));
  }

  has(name) {
    return this.#find(name) !== undefined;
  }

  load({ files, inputs, options }) {
    const given = Object.keys(FILE_OPTIONS).flatMap((role) => (options[role] ?? []).map((name) => [name, role]));
    const roles = new Map([...given, ...inputs.map((name) => [name, "input"])]);
    const names = new Set([...roles.keys(), ...Object.keys(files)]);
    const all = [...names].map((name) => ({ name, text: files[name], role: roles.get(name) ?? "named" }));
    const isOntology = ({ name, role }) => (role === "named" ? ONTOLOGY_NAME.test(name) : role === "ontology");
    this.#panes[0].reset(all.filter((file) => !isOntology(file)));
    this.#panes[1].reset(all.filter(isOntology));
  }

  /** `{files, inputs, options}`, without the roles that the command has no use for. */
  read(command) {
    const all = this.#panes.flatMap((pane) => pane.files);
    const named = (role) => all.filter((file) => file.role === role).map((file) => file.name);
    const given = Object.keys(FILE_OPTIONS).filter(
      (role) => FILE_OPTIONS[role].test(command.join(" ")) && named(role).length,
    );
    return {
      files: Object.fromEntries(all.map(({ name, editor }) => [name, editor.text])),
      // `expand` takes its theory first.
      inputs: named("input").sort((one, other) => other.endsWith(".dlid") - one.endsWith(".dlid")),
      options: Object.fromEntries(given.map((role) => [role, named(role)])),
    };
  }

  /** Marks the messages at their lines, and brings an error into view. */
  mark(messages) {
    for (const pane of this.#panes) {
      for (const file of pane.files)
        file.editor.mark(messages.filter((message) => this.#find(message.file)?.file === file));
      pane.paintTabs();
    }
    const error = messages.find(({ severity, file, line }) => severity === "error" && line && this.has(file));
    if (error) this.#reveal(error.file).scrollTo(error.line);
  }

  goTo({ file, line, column }) {
    if (this.has(file)) this.#reveal(file).goTo(line ?? 1, column);
  }

  #reveal(name) {
    const { pane, file } = this.#find(name);
    pane.select(file);
    return file.editor;
  }

  #find(name) {
    const plain = name?.replace(/(^|\/)(\.\/)+/g, "$1");
    return this.#panes
      .flatMap((pane) => pane.files.map((file) => ({ pane, file })))
      .find(({ file }) => file.name === plain);
  }
}
