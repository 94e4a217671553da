import { posix } from "node:path";

/** Characters that are special to `matchesGlob`, but literal in the globs of Yosys and in assay's. */
const PLAIN_SIGNS = /[{}().]/g;
const PRIVATE_USE_AREA = 0xe000;

/**
 * Maps those characters to unused code points. Applied to both a glob and a text, it makes them match
 * literally.
 */
function withPlainSigns(text: string): string {
  return text.replace(PLAIN_SIGNS, (sign) => String.fromCharCode(PRIVATE_USE_AREA + sign.charCodeAt(0)));
}

export function hasWildcard(text: string): boolean {
  return /[*?[]/.test(text);
}

/** A test for a glob: `*`, `?` and `[a-z]` stay within one part of a path, and `**` spans parts. */
export function globMatcher(glob: string): (text: string) => boolean {
  // `matchesGlob` lets `**` span parts only where it is a whole part, and not in `**.sby`.
  const pattern = withPlainSigns(glob).replace(/(?<=[^/])\*\*|\*\*(?=[^/])/g, "{*,*/**/*}");
  return (text) => posix.matchesGlob(withPlainSigns(text), pattern);
}
