import { posix } from "node:path";

/** Signs that `matchesGlob` gives a meaning which the globs of a shell, and of Yosys, do not have. */
const PLAIN_SIGNS = /[{}().]/g;
const PRIVATE_USE_AREA = 0xe000;

/** Moves those signs to code points that mean nothing. Done to both a glob and a text, it lets them match themselves. */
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
