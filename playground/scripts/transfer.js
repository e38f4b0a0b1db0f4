// Files from and to the user's disk. The browser does both: the server sees only the text.

import { element } from "./dom.js";

/** Gives `{name, text}`. Unpacks gzip, and turns other encodings into the UTF-8 that is submitted. */
export async function readFile(file) {
  let [name, bytes] = [file.name, new Uint8Array(await file.arrayBuffer())];
  if (bytes[0] === 0x1f && bytes[1] === 0x8b) {
    const unpacked = new Response(file.stream().pipeThrough(new DecompressionStream("gzip")));
    [name, bytes] = [name.replace(/\.gz$/, ""), new Uint8Array(await unpacked.arrayBuffer())];
  }
  const text = new TextDecoder(encodingOf(bytes), { fatal: true }).decode(bytes);
  return { name, text: text.replace(DECLARATION, "$1UTF-8") };
}

const DECLARATION = /^(<\?xml[^>]*encoding\s*=\s*["'])([\w-]+)/;

function encodingOf(bytes) {
  if (bytes[0] === 0xff || bytes[1] === 0) return "utf-16le";
  if (bytes[0] === 0xfe || bytes[0] === 0) return "utf-16be";
  return new TextDecoder().decode(bytes.subarray(0, 200)).match(DECLARATION)?.[2] ?? "utf-8";
}

export function download(name, text) {
  const address = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  element("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60_000);
}
