import { join } from "path";
import { writeAtomically } from "../../files/atomic.ts";
import { digest } from "./digest.ts";

const DEFAULT_BYTES = 2 ** 30;
const SHARDS = 16;
const ENTRIES_A_SHARD = 1000;
const CHECKSUM_LENGTH = 64;

/**
 * Blobs by key, in a folder that any number of runs may share. An entry is one file, written atomically, that
 * starts with its own checksum. Nothing that goes wrong here is an error: it is a miss.
 */
export class Store {
  /** `writer` names the code that uses the store, and an entry of any other is a miss. It is asked only when needed. */
  constructor(
    private readonly folder: string,
    private readonly mostBytes: number = DEFAULT_BYTES,
    private readonly writer: () => Promise<string> | string = () => "",
  ) {}

  async read(key: string): Promise<Uint8Array | undefined> {
    const { name, path } = await this.#entry(key);
    try {
      const bytes = Deno.readFileSync(path);
      const body = bytes.subarray(CHECKSUM_LENGTH);
      if (new TextDecoder().decode(bytes.subarray(0, CHECKSUM_LENGTH)) !== await this.#checksum(name, body)) {
        return undefined;
      }
      Deno.utimeSync(path, new Date(), new Date());
      return body;
    } catch {
      return undefined;
    }
  }

  async write(key: string, body: Uint8Array<ArrayBuffer>): Promise<void> {
    if (body.length > this.mostBytes / SHARDS) return;
    const { name, path, shard } = await this.#entry(key);
    const bytes = new Uint8Array(CHECKSUM_LENGTH + body.length);
    bytes.set(new TextEncoder().encode(await this.#checksum(name, body)));
    bytes.set(body, CHECKSUM_LENGTH);
    try {
      Deno.mkdirSync(shard, { recursive: true });
      writeAtomically(path, bytes);
      this.#prune(shard);
    } catch { /* a full or read-only disk, or another run pruning */ }
  }

  /** It covers the name too, so an entry under another's name is a miss. */
  async #checksum(name: string, body: Uint8Array<ArrayBuffer>): Promise<string> {
    return await digest(name + await this.writer() + await digest(body));
  }

  async #entry(key: string): Promise<{ name: string; path: string; shard: string }> {
    const name = await digest(key);
    const shard = join(this.folder, "results", name[0]);
    return { name, shard, path: join(shard, name) };
  }

  /** Each shard keeps its own share of the limit, so a write looks at a sixteenth of the entries. */
  #prune(shard: string): void {
    const entries = [...Deno.readDirSync(shard)].map(({ name }) => ({
      name,
      info: Deno.statSync(join(shard, name)),
    }))
      .sort((a, b) => Number(b.info.mtime) - Number(a.info.mtime));
    let bytes = 0;
    for (const [index, { name, info }] of entries.entries()) {
      bytes += info.size;
      if (bytes > this.mostBytes / SHARDS || index >= ENTRIES_A_SHARD) Deno.removeSync(join(shard, name));
    }
  }
}
