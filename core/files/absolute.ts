import { isAbsolute, relative, resolve } from "path";

/**
 * Like `resolve`, but with the current folder passed in. Otherwise `resolve` loads node:process, which takes
 * 10 ms.
 */
export function absolute(path: string, ...below: string[]): string {
  return isAbsolute(path) ? resolve(path, ...below) : resolve(Deno.cwd(), path, ...below);
}

/** The path relative to the current folder. */
export function fromHere(path: string): string {
  return relative(Deno.cwd(), absolute(path));
}
