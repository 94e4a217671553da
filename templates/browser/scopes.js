// @ts-check
/** Finds the signal that a name in a source stands for. */
/** @import { ShownProperty } from "../../core/report/view/task.ts" */
/** @import { Recording, Track } from "./recording.js" */
/** @import { Token } from "./syntax.js" */
import { isVhdl } from "browser/syntax.js";

/** @typedef {(name: string, line: number) => { track: Track, label: string } | undefined} Resolver */

/** Whether a path as Yosys read it is this file of `src/`. @param {string} path @param {string} name */
export function isFile(path, name) {
  return path === name || path === `./${name}` || path.replaceAll("\\", "/").endsWith(`/src/${name}`);
}

/** In VHDL, `entity` also stands after `end` and in an instance. @param {Token[]} tokens */
function startsUnit(tokens) {
  const first = tokens.find(({ text }) => text.trim());
  return (first?.kind === "keyword" && /^(entity|architecture|vunit)$/i.test(first.text)) ||
    tokens.some(({ kind, text }) => kind === "keyword" && /^(module|class|checker|interface)$/.test(text));
}

/**
 * A module that is used several times has several signals for one name. The instance nearest to the property wins,
 * and when that is not the property's own, the label says which it is.
 * @param {Recording} recording @param {string} file @param {Token[][]} lines @param {ShownProperty} [property]
 * @returns {Resolver}
 */
export function resolver(recording, file, lines, property) {
  let count = 0;
  const moduleOf = lines.map((tokens) => startsUnit(tokens) ? ++count : count);
  const path = property?.path ?? property?.name.split(".") ?? [];
  const scope = `${path.slice(0, -1).filter((part) => part !== "_witness_").join(".")}.`;
  const home = property?.source?.file === file ? moduleOf[property.source.line - 1] : undefined;
  /** @type {Map<string, Track[]>} */
  const declared = new Map();
  for (const track of recording.tracks) {
    if (!track.source || !isFile(track.source.file, file)) continue;
    const key = `${moduleOf[track.source.line - 1]} ${track.name.slice(track.name.lastIndexOf(".") + 1)}`;
    declared.set(key, declared.get(key) ?? []).get(key)?.push(track);
  }
  const nearness = (/** @type {Track} */ { name }) => {
    const [parts, own] = [name.split(".").slice(0, -1), scope.split(".")];
    const differing = parts.findIndex((part, index) => part !== own[index]);
    return differing < 0 ? parts.length + 0.5 : differing;
  };
  return (text, line) => {
    const name = isVhdl(file) ? text.toLowerCase() : text.replace(/^\\/, "");
    const own = moduleOf[line - 1] === home ? recording.byName.get(scope + name) : undefined;
    if (own) return { track: own, label: name };
    const tracks = declared.get(`${moduleOf[line - 1]} ${name}`);
    if (!tracks) return undefined;
    const track = tracks.reduce((best, other) => nearness(other) > nearness(best) ? other : best);
    return { track, label: tracks.length === 1 ? name : recording.shortName(track) };
  };
}
