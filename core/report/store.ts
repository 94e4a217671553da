import { join } from "path";
import { zlib } from "../files/zlib.ts";
import type { Found } from "./workdir.ts";

/** Holds what the page loads on demand. Each method returns the key that the browser asks for. */
export interface Store {
  text(text: string): string;
  /** A file to download, or a script to run. */
  file(name: string, content: Found | Uint8Array | string): string;
  /** The elements that the page must carry. */
  finish(run: string): Promise<string[]>;
}

/** Keeps everything in `assay-data/` beside the page. Text is wrapped in scripts, since file:// has no fetch. */
export function folderStore(output: string): Store {
  const folder = join(output, "assay-data");
  try {
    Deno.removeSync(folder, { recursive: true });
  } catch (error) {
    if (!(error instanceof Deno.errors.NotFound)) throw error;
  }
  Deno.mkdirSync(folder, { recursive: true });
  // Servers and browsers cache by name, so each build has new names. Otherwise they could mix the parts of
  // two reports.
  const build = Math.random().toString(36).slice(2, 8);
  let count = 0;
  return {
    text(text) {
      const key = `${build}-${count++}.js`;
      // Pure ASCII, so that it reads the same whatever character set a server claims.
      const literal = JSON.stringify(text).replace(/[\u007f-\uffff]/g, unicodeEscape);
      Deno.writeTextFileSync(join(folder, key), `document.currentScript.payload=${literal}`);
      return key;
    },
    file(name, content) {
      // Each file gets its own folder so that it can keep its name, by which a GTKWave save file finds its
      // dump.
      const key = `${build}-${count++}/${name.replace(/[^\w.-]/g, "_")}`;
      Deno.mkdirSync(join(folder, key, ".."));
      if (typeof content === "string") Deno.writeTextFileSync(join(folder, key), content);
      else if (content instanceof Uint8Array) Deno.writeFileSync(join(folder, key), content);
      else Deno.copyFileSync(content.path, join(folder, key));
      return key;
    },
    finish(run) {
      Deno.writeTextFileSync(join(folder, "run.json"), run);
      return Promise.resolve([]);
    },
  };
}

/** Keeps everything in the page itself, compressed. */
export function pageStore(): Store {
  const elements: string[] = [];
  const add = (content: string | Uint8Array) => {
    const key = `part-${elements.length}`;
    const packed = zlib().gzipSync(content, { level: 4 }).toString("base64");
    elements.push(`<script type="application/gzip" id="${key}">${packed}</script>`);
    return key;
  };
  return {
    text: add,
    file: (_name, content) =>
      add(
        typeof content === "string" || content instanceof Uint8Array
          ? content
          : Deno.readFileSync(content.path),
      ),
    finish: (run) =>
      Promise.resolve([...elements, `<script type="application/json" id="run">${inScript(run)}</script>`]),
  };
}

/** JSON that cannot end the script element that holds it. */
export function inScript(json: string): string {
  return json.replace(/[<\u2028\u2029]/g, unicodeEscape);
}

function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
}
