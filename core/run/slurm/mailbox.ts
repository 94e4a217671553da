const NEWLINE = 10;

/**
 * Messages from one process to another through a shared file system, as lines of JSON. The file is opened anew
 * each time, since NFS promises to show another machine's writes only after its close and our open.
 */
export class Mailbox<Message> {
  #received = 0;

  constructor(private readonly path: string) {}

  /**
   * Creates the file. NFS caches the absence of a file, so it must exist before the other side first looks.
   */
  create(): this {
    Deno.writeTextFileSync(this.path, "");
    return this;
  }

  send(messages: readonly Message[]): void {
    const text = messages.map((message) => `${JSON.stringify(message)}\n`).join("");
    Deno.writeTextFileSync(this.path, text, { append: true, create: false });
  }

  /** The whole messages that have come since the last call. */
  receive(): Message[] {
    using file = Deno.openSync(this.path);
    const bytes = new Uint8Array(Math.max(0, file.statSync().size - this.#received));
    file.seekSync(this.#received, Deno.SeekMode.Start);
    let filled = 0;
    for (let count; filled < bytes.length && (count = file.readSync(bytes.subarray(filled)));) {
      filled += count;
    }
    // Pages may arrive out of order, and a page that has not arrived yet reads as zeros.
    const hole = bytes.indexOf(0);
    const arrived = hole < 0 ? bytes : bytes.subarray(0, hole);
    const whole = arrived.subarray(0, arrived.lastIndexOf(NEWLINE) + 1);
    this.#received += whole.length;
    return new TextDecoder().decode(whole).split("\n").slice(0, -1).map((line) => JSON.parse(line));
  }
}
