// @ts-check
/** Loads what core/report/store.ts stored: from the page itself, or from `assay-data/` beside it. */
/** @import { Download } from "../../core/report/downloads.ts" */
import { h } from "browser/dom.js";

/** @type {Map<string, Promise<string>>} */
const texts = new Map();

/** @param {string} key @returns {Promise<string>} */
export function loadText(key) {
  const text = texts.get(key) ?? embedded(key)?.text() ?? script(`assay-data/${key}`);
  texts.set(key, text);
  text.catch(() => texts.delete(key));
  return text;
}

/** @template T @param {string} key @returns {Promise<T>} */
export async function loadJson(key) {
  return JSON.parse(await loadText(key));
}

/** The address of a stored file. @param {string} key */
export async function addressOf(key) {
  const part = embedded(key);
  return part ? URL.createObjectURL(await part.blob()) : `assay-data/${key}`;
}

/** A link that saves a stored file. @param {Download} file */
export function downloadLink({ key, name, label }) {
  const link = h("a", { href: `assay-data/${key}`, download: name, title: `Download ${name}` }, label);
  if (!document.getElementById(key)) return link;
  link.href = location.hash;
  link.onclick = async (event) => {
    event.preventDefault();
    h("a", { href: await addressOf(key), download: name }).click();
  };
  return link;
}

/** Runs a script, and returns the text that it carries, if any. @param {string} src @returns {Promise<string>} */
export function script(src) {
  return new Promise((resolve, reject) => {
    const element = h("script", { src, charset: "utf-8" });
    element.onload = () => resolve(Reflect.get(element, "payload"));
    element.onerror = () =>
      reject(new Error(`${src} is missing. Reload the page, and keep the folder assay-data beside it.`));
    document.head.append(element);
  });
}

/** @param {string} key */
function embedded(key) {
  const packed = document.getElementById(key)?.textContent;
  if (!packed) return undefined;
  return new Response(new Blob([fromBase64(packed)]).stream().pipeThrough(new DecompressionStream("gzip")));
}

/** @param {string} text */
function fromBase64(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let index = 0; index < binary.length; index++) bytes[index] = binary.charCodeAt(index);
  return bytes;
}
