import assert from "node:assert/strict";
import { describe, it } from "bdd";
import { filesBelow } from "../../../../core/verify/cache/digest.ts";
import { Store } from "../../../../core/verify/cache/store.ts";
import { scratch } from "../../../support/environment.ts";

describe("the cache's store", () => {
  it("stays within its size", async () => {
    using folder = scratch();
    const store = new Store(folder.path, 64_000);
    for (let i = 0; i < 400; i++) await store.write(`key ${i}`, new Uint8Array(1000).fill(i));
    const sizes = filesBelow(folder.path).map((name) => Deno.statSync(folder.at(name)).size);
    assert.ok(sizes.length > 16 && sizes.reduce((sum, size) => sum + size) <= 64_000);
  });

  it("gives readers a whole entry or none while others write it", async () => {
    using folder = scratch();
    const reads = await Promise.all(Array.from({ length: 40 }, async (_, i) => {
      await new Store(folder.path).write("key", new Uint8Array(1000 * (i + 1)).fill(i + 1));
      return await new Store(folder.path).read("key");
    }));
    for (const bytes of reads) assert.deepEqual([new Set(bytes).size, bytes.length], [1, 1000 * bytes[0]]);
  });

  it("takes a folder that cannot be written for an empty cache", async () => {
    using folder = scratch({ taken: "" });
    const store = new Store(folder.at("taken"));
    await store.write("key", new Uint8Array(3));
    assert.equal(await store.read("key"), undefined);
  });
});
