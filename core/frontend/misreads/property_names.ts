/** Yosys numbers unlabelled properties along with all other cells, so logic that assay adds would rename them. */

/** The name up to its number, as Yosys makes it and as `rename -witness` spells it. */
const KIND = "(?:assert|assume|cover|live|fair)";
const NAME = new RegExp(
  `(\\$${KIND}\\$[^\\s"$]+\\$|(?<=_witness_[. ])(?:check_)?(?:flatten_\\w+?_)?${KIND}_\\w+_)(\\d+)(?![\\w.])`,
  "g",
);

/** A function that gives the properties of the `reworded` netlists, in any text, the names of the `original` ones. */
export function originalNames(original: string, reworded: string): (text: string) => string {
  const [before, after] = [numbersIn(original), numbersIn(reworded)];
  return (text) =>
    text.replace(NAME, (name, stem: string, number: string) => {
      const [old, now] = [before.get(stem), after.get(stem)];
      const at = old?.length === now?.length ? now?.indexOf(Number(number)) ?? -1 : -1;
      return at < 0 ? name : `${stem}${old![at]}`;
    });
}

function numbersIn(netlist: string): Map<string, number[]> {
  const byStem = Map.groupBy(netlist.matchAll(NAME), ([, stem]) => stem);
  return new Map(Array.from(byStem, ([stem, names]) => [
    stem,
    [...new Set(names.map(([, , number]) => Number(number)))].sort((a, b) => a - b),
  ]));
}
