import { decodeText, utf16Encoding } from "../../files/text.ts";

const BINARY_NAME = /\.(aig|bin|raw|rom|img|fst|gz|so|dll|dylib|o|a)$/i;
const [LF, CR] = [10, 13];

/**
 * A source as Yosys needs it: no BOM, no UTF-16, and lines that end in LF. Other bytes, such as Latin-1
 * letters, stay. The very same array comes back if it is clean already, or is not text.
 */
export function cleanText(bytes: Uint8Array, name: string): Uint8Array {
  if (BINARY_NAME.test(name)) return bytes;
  if (utf16Encoding(bytes)) {
    const text = decodeText(bytes);
    const encoded = new TextEncoder().encode(text);
    return isText(encoded) && !text.includes("\ufffd") && isMostlyAscii(text, encoded) ? encoded : bytes;
  }
  const marked = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  if (!(marked || bytes.includes(CR)) || !isText(bytes)) return bytes;
  const clean = new Uint8Array(bytes.length);
  let length = 0;
  for (let i = marked ? 3 : 0; i < bytes.length; i++) {
    if (bytes[i] !== CR) clean[length++] = bytes[i];
    else if (bytes[i + 1] !== LF) clean[length++] = LF;
  }
  return clean.subarray(0, length);
}

function isText(bytes: Uint8Array): boolean {
  // Binary AIGER starts with text, and a small one may hold no control byte but CR.
  if (/^aig( \d+){5}/.test(String.fromCharCode(...bytes.subarray(0, 80)))) return false;
  return bytes.every((byte) => byte >= 32 || (byte >= 9 && byte <= CR) || byte === 26 || byte === 27);
}

/** Any bytes can be decoded as UTF-16, but binary data hardly ever decodes to mostly ASCII characters. */
function isMostlyAscii(text: string, encoded: Uint8Array): boolean {
  return encoded.length <= 2.8 * text.length;
}
