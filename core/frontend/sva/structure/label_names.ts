/** Yosys's own reader takes only a plain name as a label, so one such as `lane[2].copied` travels encoded. */

const PREFIX = "sva__label_";

export function encodedLabel(name: string): string {
  return PREFIX + name.replace(/\W/g, (sign) => `$${sign.charCodeAt(0).toString(16)}$`);
}

/** Any other name stays as it is. */
export function decodedLabel(name: string): string {
  if (!name.startsWith(PREFIX)) return name;
  return name.slice(PREFIX.length).replace(
    /\$([\da-f]+)\$/g,
    (_, code) => String.fromCharCode(parseInt(code, 16)),
  );
}
