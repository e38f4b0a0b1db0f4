// Splits text into coloured tokens. A group of a pattern is named after the class that styles it.

import { element } from "./dom.js";

const pattern = (...parts) => new RegExp(parts.map((part) => part.source).join("|"), "gmu");

const STRING = /(?<string>"(?:[^"\\\n]|\\.)*"|<[a-z]+:[^\s<>"]*>)/u;
const NUMBER = /(?<number>\b\d+(?:\.\d+)?\b)/u;
const WORD = /[\p{L}_][\p{L}\d_']*/u;

export const PROGRAM = pattern(
  /(?<comment>%\*[^]*?(?:\*%|(?![^]))|%.*)/u,
  STRING,
  /(?<dl>\bDL(?:\("[^"\n]*"\))?\[(?:[^[\]]|\[[^[\]]*\])*\]|&\w+)/u,
  /(?<directive>#\w+)/u,
  /(?<keyword>(?:not|SubClassOf|EquivalentTo)\b|:[-~=]|<-)/u,
  /(?<variable>_*[A-Z][\w']*|_\b)/u,
  NUMBER,
  WORD,
);

/** Good enough for all formats: Manchester, functional, Turtle, OBO and XML. */
export const ONTOLOGY = pattern(
  /(?<comment><!--[^]*?(?:-->|(?![^]))|(?<!\S)#.*)/u,
  STRING,
  /(?<keyword>\b[A-Z]\w*(?::(?!\S)|(?=\())|@(?:prefix|base)\b|<[/?]?[\w:.]+|^\w+:(?= )|^\[\w+\]$)/u,
  /(?<dl>(?:and|or|not|some|only|value|min|max|exactly|inverse|that|Self|o|a)(?![\p{L}\d_:]))/u,
  /(?<variable>\b[\w]+:(?=\w))/u,
  NUMBER,
  WORD,
);

/** For each line, its pieces as `[text, kind]`. Plain text has no kind. */
export function tokenLines(text, language) {
  const lines = [[]];
  const add = (piece, kind) =>
    piece.split("\n").forEach((part, index) => {
      if (index > 0) lines.push([]);
      if (part) lines.at(-1).push([part, kind]);
    });
  let end = 0;
  for (const match of text.matchAll(language)) {
    const kind = Object.keys(match.groups).find((name) => match.groups[name]);
    if (!kind) continue;
    add(text.slice(end, match.index));
    add(match[0], kind);
    end = match.index + match[0].length;
  }
  add(text.slice(end));
  return lines;
}

export const coloured = (pieces) =>
  pieces.map(([text, kind]) => (kind ? element("span", { class: kind }, text) : text));
