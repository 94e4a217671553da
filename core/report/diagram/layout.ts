import { InputError } from "../../files/error.ts";
import type { LayoutAnswer, LayoutJob } from "./layout_protocol.ts";

const SECONDS = 120;
const MARGIN = 16;

/**
 * Lays a diagram out in a worker, so that layout can be stopped and netlistsvg's changes to globals stay
 * there.
 */
export async function layOut(job: LayoutJob): Promise<string> {
  const worker = new Worker(new URL("./layout_worker.ts", import.meta.url), { type: "module" });
  const { promise, resolve } = Promise.withResolvers<LayoutAnswer>();
  const timer = setTimeout(() => resolve({ error: `it took more than ${SECONDS} s` }), SECONDS * 1000);
  worker.onmessage = ({ data }) => resolve(data);
  worker.onerror = (event) => {
    event.preventDefault();
    resolve({ error: event.message });
  };
  worker.postMessage(job);
  const answer = await promise;
  clearTimeout(timer);
  worker.terminate();
  if ("svg" in answer) return answer.svg;
  const hint = "Draw one --module, or fewer cells with --max-cells.";
  throw new InputError(`the diagram could not be laid out: ${answer.error}`, undefined, hint);
}

/** Puts a drawing on white, so that it reads on any page, with a note above it. */
export function framed(drawing: string, note?: string): string {
  const svg = drawing.slice(drawing.indexOf("<svg")).replace(/<!--[^]*?-->\n?/g, "").replace(
    /(?<=<svg [^>]*\d)pt"/g,
    '"',
  );
  const [width, height] = ["width", "height"].map((side) =>
    Number(new RegExp(`\\s${side}="([\\d.]+)`).exec(svg)?.[1] ?? 0)
  );
  const top = MARGIN + (note ? 24 : 0);
  const [across, down] = [Math.max(width, 6.6 * (note?.length ?? 0)) + 2 * MARGIN, height + top + MARGIN].map(
    Math.ceil,
  );
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${across}" height="${down}" viewBox="0 0 ${across} ${down}">`,
    '<rect width="100%" height="100%" style="fill:#fff;stroke:none"/>',
    ...note
      ? [`<text x="${MARGIN}" y="22" style="font:12px sans-serif;fill:#875500;stroke:none">${note}</text>`]
      : [],
    svg.trimEnd().replace("<svg", `<svg x="${MARGIN}" y="${top}" overflow="visible"`),
    "</svg>\n",
  ].join("\n");
}
