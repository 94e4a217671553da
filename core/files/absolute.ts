import { isAbsolute, relative, resolve } from "path";

/** `resolve`, which left to find the current folder by itself loads node:process, at a cost of 10 ms. */
export function absolute(path: string, ...below: string[]): string {
  return isAbsolute(path) ? resolve(path, ...below) : resolve(Deno.cwd(), path, ...below);
}

/** The way from the current folder to a path. */
export function fromHere(path: string): string {
  return relative(Deno.cwd(), absolute(path));
}
