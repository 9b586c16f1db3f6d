// What the native launcher and the helper say to each other. launcher/protocol.inc describes the same messages.
import { readSync, writeSync } from "node:fs";
import { bytesOfText } from "../cli/files.js";
import type { CommandName } from "../cli/invocation.js";
import type { Environment } from "../cli/system.js";
import { decodeUtf8 } from "../primitives/bytes.js";

/** The launcher's first message. */
export interface Greeting {
  readonly command: CommandName;
  readonly folder: string;
  readonly args: readonly string[];
  readonly environment: Environment;
  /** Bit N is set if descriptor N is a terminal. */
  readonly terminals: number;
}

export enum Action {
  Status,
  Read,
  Replace,
  Remove,
  Print,
  Exit,
  RunAlone,
}

/** One thing for the launcher to do. */
export interface Order {
  readonly action: Action;
  /** A descriptor, an exit status or flags. */
  readonly number?: number;
  readonly name?: string;
  /** The name under which `Replace` writes before it renames. */
  readonly temporary?: string;
  readonly data?: Uint8Array;
}

/** The launcher's answer to `Status` and `Read`. */
export interface Answer {
  /** Zero, or the system's number for the error. */
  readonly error: number;
  /** The bits of the file's mode that give its type. */
  readonly type: number;
  readonly identity: string;
  readonly size: number;
}

export const FileType = { Ordinary: 0o100000, Link: 0o120000, CharacterDevice: 0o020000 } as const;
const FILE_TYPE_BITS = 0o170000;

const GREETING_HEADER = 12;
const ORDER_HEADER = 20;
/** An answer is the result of the system call, and then Linux's `struct stat`. */
const ANSWER = { result: 0, device: 8, inode: 16, mode: 32, size: 56, length: 152 };

const NO_DATA = new Uint8Array(0);

/** One read into this brings most answers whole. A thread has one connection at a time. */
const inbox = Buffer.allocUnsafeSlow(1 << 17);

/** Thrown once the launcher has gone, as after Ctrl-C. */
export class HungUp extends Error {}

/** The helper's end of one launcher's socket, which blocks: the assembler asks for files as it goes. */
export class Connection {
  /** What has come and is not yet taken lies in `inbox`, from `start` to `end`. */
  private start = 0;
  private end = 0;

  constructor(private readonly descriptor: number) {}

  receiveGreeting(): Greeting {
    const header = this.receive(GREETING_HEADER);
    const [length, argumentCount, terminals] = [0, 4, 8].map((offset) => header.readUInt32LE(offset));
    const [command, folder, ...strings] = decodeUtf8(this.receive(length).toString("latin1", 0, length - 1)).split(
      "\0",
    );
    const environment: Record<string, string> = Object.create(null);
    for (const entry of strings.splice(argumentCount)) {
      const equals = entry.indexOf("=");
      if (equals > 0) environment[entry.slice(0, equals)] ??= entry.slice(equals + 1);
    }
    return { command: command as CommandName, folder, args: strings, environment, terminals };
  }

  /** After a `Read` that succeeds, the file's contents follow its answer. */
  ask(order: Order): Answer {
    this.send([order]);
    const answer = this.receive(ANSWER.length);
    return {
      error: -answer.readInt32LE(ANSWER.result),
      type: answer.readUInt32LE(ANSWER.mode) & FILE_TYPE_BITS,
      identity: answer.toString("latin1", ANSWER.device, ANSWER.inode + 8),
      size: answer.readUIntLE(ANSWER.size, 6),
    };
  }

  /** The launcher receives the whole message before it carries out the first order. */
  send(orders: readonly Order[]): void {
    const parts: Uint8Array[] = [Buffer.allocUnsafe(4)];
    for (const { action, number = 0, name = "", temporary = "", data = NO_DATA } of orders) {
      const header = Buffer.allocUnsafe(ORDER_HEADER);
      const names = bytesOfText(`${name}\0${temporary}\0`);
      const dataOffset = ORDER_HEADER + names.length;
      const fields = [action, number, ORDER_HEADER + names.indexOf(0) + 1, dataOffset, dataOffset + data.length];
      for (let i = 0; i < fields.length; i++) header.writeUInt32LE(fields[i], 4 * i);
      parts.push(header, names, data);
    }
    const message = Buffer.concat(parts);
    message.writeUInt32LE(message.length - 4);
    for (let done = 0; done < message.length; ) done += this.transfer(() => writeSync(this.descriptor, message, done));
  }

  receive(length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length; ) {
      if (this.start === this.end) {
        this.start = 0;
        this.end = this.transfer(() => readSync(this.descriptor, inbox, 0, inbox.length, null));
      }
      const count = inbox.copy(bytes, done, this.start, Math.min(this.end, this.start + length - done));
      this.start += count;
      done += count;
    }
    return bytes;
  }

  private transfer(call: () => number): number {
    try {
      const count = call();
      if (count > 0) return count;
    } catch {
      // Every failure of the socket means the same as its end.
    }
    throw new HungUp();
  }
}
