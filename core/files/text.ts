import { promisify } from "node:util";
import { InputError, messageOf } from "./error.ts";
import { LIMITS } from "./limits.ts";
import { zlib } from "./zlib.ts";

/** Decodes a file as people save it: UTF-8 or UTF-16 with or without a BOM, else Latin-1. Lines end in LF. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes);
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

/** The byte order of UTF-16 text, from its BOM or from the zero bytes of its first ASCII characters. */
export function utf16Encoding(bytes: Uint8Array): "utf-16le" | "utf-16be" | undefined {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
}

function decode(bytes: Uint8Array): string {
  try {
    const wide = utf16Encoding(bytes);
    return new TextDecoder(wide ?? "utf-8", { fatal: !wide }).decode(bytes);
  } catch {
    return new TextDecoder("latin1").decode(bytes).replace(/^ï»¿/, "");
  }
}

/** Reads a user's text file, gzipped or not. Every reader of users' files goes through here. */
export async function readText(path: string, limit: number = LIMITS.textBytes): Promise<string> {
  return decodeText(await readBytes(path, limit));
}

/** Reads a user's file, and unpacks it if it is gzipped. */
export async function readBytes(path: string, limit: number = LIMITS.textBytes): Promise<Uint8Array> {
  let bytes: Uint8Array<ArrayBuffer>;
  try {
    if (Deno.statSync(path).size > limit) throw tooLarge(path, limit);
    bytes = Deno.readFileSync(path);
  } catch (error) {
    if (error instanceof InputError) throw error;
    const reason = error instanceof Deno.errors.NotFound
      ? "no such file"
      : `cannot be read: ${messageOf(error)}`;
    throw new InputError(reason, { file: path });
  }
  return bytes[0] === 0x1f && bytes[1] === 0x8b ? await unpack(bytes, path, limit) : bytes;
}

async function unpack(bytes: Uint8Array, path: string, limit: number): Promise<Uint8Array> {
  try {
    return await promisify(zlib().gunzip)(bytes, { maxOutputLength: limit, chunkSize: 1 << 20 });
  } catch (error) {
    if (error instanceof RangeError) throw tooLarge(path, limit);
    throw new InputError(`damaged gzip data: ${messageOf(error)}`, { file: path });
  }
}

function tooLarge(path: string, limit: number): InputError {
  return new InputError(`larger than the limit of ${Math.round(limit / 2 ** 20)} MiB`, { file: path });
}
