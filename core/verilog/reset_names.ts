/** What the name of a signal says about whether it is a reset, as in `rst_ni`, `ARESETn` or `i_reset`. */

const RESET = /(?:^|_)(?:[ahnps]|sys|hw|a?sync)?(?:rst|reset)(?:_?(?:[nbl]|i|in|[nb]_?i|n_in|\d+))?$/i;
const ACTIVE_LOW = /(?:rst|reset)_?[nbl]|(?:^|_)n_?(?:rst|reset)/i;

export function isResetName(name: string): boolean {
  return RESET.test(name.replace(/(?<=[a-z])(?=R)/g, "_"));
}

/** Whether a word of the name is that of a reset, as in `rst_src_ni`. */
export function mentionsReset(name: string): boolean {
  return isResetName(name) || name.split("_").some(isResetName);
}

/** The expression that applies a reset of this name, if nothing else tells its level. */
export function resetByName(name: string): string {
  return ACTIVE_LOW.test(name) ? `!${name}` : name;
}
