// The tabs of a group of files, of which one is being edited.

import { element, replace, roving } from "./dom.js";
import { Editor } from "./editor.js";
import { download, readFile } from "./transfer.js";

export class Pane {
  /** Each is `{name, role, editor}`. */
  files = [];
  #current = null;
  #kind;
  #owner;
  #root;
  #tabs = roving(element("div", { class: "tabs", role: "tablist" }), "button");
  #role;
  #actions;
  #vacancy;

  /** `kind` is one of those in workspace.js, and `owner` has `isTaken(name)`, `onEdit()` and `onFault(text)`. */
  constructor(root, kind, owner) {
    [this.#root, this.#kind, this.#owner] = [root, kind, owner];
    const picker = element("input", { type: "file", multiple: "", hidden: "", onchange: () => this.#open(picker) });
    const action = (label, onclick) => element("button", { class: "quiet", onclick }, label);
    const roles = Object.entries(kind.roles).map(([value, label]) => element("option", { value }, label));
    const onchange = () => this.#change({ role: this.#role.value });
    this.#role = element(
      "select",
      { "aria-label": "How the file is used", title: "How the file is used", onchange },
      roles,
    );
    this.#actions = [
      action("Save", () => download(this.#current.name, this.#current.editor.text)),
      action("Rename", () => this.#change({ name: this.#askName(this.#current.name) ?? this.#current.name })),
      action("Close", () => this.#close()),
    ];
    this.#vacancy = element(
      "p",
      { class: "vacant" },
      `No ${kind.title.toLowerCase()} file. Open one, or start a new one.`,
    );
    const [create, open] = [action("New", () => this.#create()), action("Open", () => picker.click())];
    const actions = element("div", { class: "actions" }, this.#role, create, open, this.#actions, picker);
    root.append(element("div", { class: "bar" }, element("h2", {}, kind.title), this.#tabs, actions), this.#vacancy);
  }

  reset(files) {
    this.files.splice(0).forEach((file) => file.editor.root.remove());
    files.forEach((file) => this.#add(file));
    this.select(this.files[0]);
  }

  select(file = null) {
    this.#current = file;
    this.#vacancy.hidden = file !== null;
    this.#role.value = file?.role;
    for (const control of [this.#role, ...this.#actions]) control.hidden = file === null;
    for (const { name, editor } of this.files) [editor.label, editor.root.hidden] = [name, editor !== file.editor];
    this.paintTabs();
  }

  paintTabs() {
    const hadFocus = this.#tabs.contains(document.activeElement);
    const tab = (file) => {
      const isCurrent = file === this.#current;
      const state = {
        "aria-selected": `${isCurrent}`,
        tabindex: isCurrent ? 0 : -1,
        class: file.editor.isFaulty && "faulty",
      };
      return element("button", { role: "tab", ...state, onclick: () => this.select(file) }, file.name);
    };
    replace(this.#tabs, this.files.map(tab));
    if (hadFocus) this.#tabs.querySelector("[tabindex='0']").focus();
  }

  #add({ name, text, role = Object.keys(this.#kind.roles)[0] }) {
    const file = { name, role, editor: new Editor(text, this.#kind.language, () => this.#change({})) };
    this.files.push(file);
    this.#root.append(file.editor.root);
    return file;
  }

  #change(fields, file = this.#current) {
    this.select(file && Object.assign(file, fields));
    this.#owner.onEdit();
  }

  #askName(suggestion) {
    const name = prompt("File name", suggestion)?.trim();
    if (!name || !this.#owner.isTaken(name)) return name || null;
    if (name !== suggestion) this.#owner.onFault(`there is a file \`${name}\` already`);
    return null;
  }

  #create() {
    let number = this.files.length + 1;
    while (this.#owner.isTaken(this.#kind.newName(number))) number += 1;
    const name = this.#askName(this.#kind.newName(number));
    if (!name) return;
    this.#change({}, this.#add({ name, text: this.#kind.template }));
    this.#current.editor.goTo(this.#kind.template.split("\n").length);
  }

  async #open(picker) {
    for (const picked of [...picker.files]) {
      try {
        const file = await readFile(picked);
        const namesake = this.files.find(({ name }) => name === file.name);
        if (!namesake && this.#owner.isTaken(file.name)) throw new Error("the other pane has a file of that name");
        if (namesake && !confirm(`Replace ${file.name}?`)) continue;
        if (namesake) this.#remove(namesake);
        this.#change({}, this.#add({ ...file, role: namesake?.role }));
      } catch (error) {
        this.#owner.onFault(`cannot open \`${picked.name}\`: ${error.message}`);
      }
    }
    picker.value = "";
  }

  #close() {
    if (this.#current.editor.text.trim() && !confirm(`Close ${this.#current.name} and lose its text?`)) return;
    this.#remove(this.#current);
    this.#change({}, this.files[0] ?? null);
  }

  #remove(file) {
    this.files.splice(this.files.indexOf(file), 1);
    file.editor.root.remove();
  }
}
