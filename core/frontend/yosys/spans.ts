/** A place in a source, as Yosys writes it in a `src` attribute: `top.v:3.5-4.9`, or just `top.v:3`. */
export interface Span {
  readonly text: string;
  readonly file: string;
  /** It is 0 where Yosys does not know the line. */
  readonly line: number;
  readonly column?: number;
  readonly lastLine: number;
}

/** The places in a `src` attribute. Flattening and merging can list several. */
export function spansOf(src = ""): Span[] {
  return src.trim().split("|").flatMap((text) => {
    const [, file, line, column, last = line] = /^(.*):(\d+)(?:\.(\d+)(?:-(\d+)\.\d+)?)?$/.exec(text) ?? [];
    if (file === undefined) return [];
    return {
      text,
      file,
      line: Number(line),
      column: column ? Number(column) : undefined,
      lastLine: Number(last),
    };
  });
}

/** The first place in a `src` attribute that has a line. */
export function firstPlace(src: string | undefined): { file: string; line: number } | undefined {
  const span = spansOf(src).find(({ line }) => line > 0);
  return span && { file: span.file, line: span.line };
}
