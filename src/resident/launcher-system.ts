import { temporaryBeside } from "../cli/files.js";
import { STANDARD_STREAM } from "../cli/invocation.js";
import {
  type Environment,
  type FileStatus,
  isStream,
  NULL_DEVICE,
  STANDARD_OUTPUTS,
  type System,
} from "../cli/system.js";
import { Action, type Answer, type Connection, FileType, type Greeting, type Order } from "./protocol.js";

const ENOENT = 2;
const AT_SYMLINK_NOFOLLOW = 0x100;

/** A larger output would only pass through the helper's memory for little gain. */
const LARGEST_OUTPUT = 2 ** 28;

/**
 * The caller's world, as the launcher shows it. Reading goes through the launcher at once. Writing is only noted,
 * and the launcher does it all at the end, so until then the run can be handed back to a process of its own.
 * That is what happens to anything unusual: streams, devices, linked outputs and every failure of the system.
 */
export class LauncherSystem implements System {
  readonly environment: Environment;
  readonly servedBy = `this run was served by the helper, process ${process.pid}`;
  readonly hasFullStack = false;
  private readonly answers = new Map<string, Answer>();
  private readonly fileOrders: Order[] = [];
  private printOrder: Order | undefined;
  private whyAlone: string | undefined;

  constructor(
    private readonly connection: Connection,
    private readonly greeting: Greeting,
  ) {
    this.environment = greeting.environment;
  }

  /** The last message to the launcher. Printing comes last, so that a lone run after a failed write repeats nothing. */
  finalOrders(status: number): Order[] {
    if (this.whyAlone !== undefined) return [{ action: Action.RunAlone, name: this.whyAlone }];
    const printing = this.printOrder === undefined ? [] : [this.printOrder];
    return [...this.fileOrders, ...printing, { action: Action.Exit, number: status }];
  }

  workingFolder(): string {
    return this.greeting.folder;
  }

  isTerminal(descriptor: 1 | 2): boolean {
    return (this.greeting.terminals & (1 << descriptor)) !== 0;
  }

  status(path: string): FileStatus | undefined {
    if (path === STANDARD_STREAM) this.requireOwnProcess("it reads standard input");
    let answer = this.lookAt(path);
    if (answer.error === 0 && answer.type === FileType.Link) answer = this.ask(Action.Status, path);
    const { error, type, identity, size } = answer;
    return error === 0 ? { isFile: type === FileType.Ordinary, identity, size } : undefined;
  }

  read(path: string): Uint8Array | undefined {
    if (path === STANDARD_STREAM) this.requireOwnProcess("it reads standard input");
    const { error, size } = this.ask(Action.Read, path);
    if (error === ENOENT) return undefined;
    if (error !== 0) this.requireOwnProcess("a file could not be read");
    return this.connection.receive(size);
  }

  async write(path: string, bytes: Uint8Array): Promise<void> {
    if (bytes.length > LARGEST_OUTPUT) this.requireOwnProcess("its output is very large");
    const descriptor = STANDARD_OUTPUTS.get(path);
    if (descriptor !== undefined) this.print(descriptor, bytes);
    else if (this.isOrdinaryOutput(path)) {
      this.fileOrders.push({ action: Action.Replace, name: path, temporary: temporaryBeside(path), data: bytes });
    }
  }

  discard(path: string): void {
    if (STANDARD_OUTPUTS.has(path) || !this.isOrdinaryOutput(path)) return;
    this.fileOrders.push({ action: Action.Remove, name: path });
  }

  /** The command turns this error into a message like any other, but nothing that it writes after it is used. */
  requireOwnProcess(reason: string): never {
    this.whyAlone ??= reason;
    throw new Error(reason);
  }

  private print(descriptor: number, bytes: Uint8Array): void {
    const { number = descriptor, data } = this.printOrder ?? {};
    // If the second stream then failed, a lone run would repeat what the first had been sent.
    if (number !== descriptor) this.requireOwnProcess("it prints to both standard output and standard error");
    this.printOrder = { action: Action.Print, number, data: data === undefined ? bytes : Buffer.concat([data, bytes]) };
  }

  /** False for the null device, which needs nothing done to it. */
  private isOrdinaryOutput(path: string): boolean {
    const { error, type } = this.lookAt(path);
    if (path === NULL_DEVICE && error === 0 && type === FileType.CharacterDevice) return false;
    const isOrdinary = error === ENOENT || (error === 0 && type === FileType.Ordinary);
    if (!isOrdinary || isStream(path)) this.requireOwnProcess("an output is not an ordinary file");
    return true;
  }

  /** What is at the path itself, which may be a symbolic link. Nothing is written meanwhile, so asking once is enough. */
  private lookAt(path: string): Answer {
    let answer = this.answers.get(path);
    if (answer === undefined) {
      answer = this.ask(Action.Status, path, AT_SYMLINK_NOFOLLOW);
      this.answers.set(path, answer);
    }
    return answer;
  }

  private ask(action: Action, name: string, flags = 0): Answer {
    // Such names may mean something else to another process, or to one that has opened a socket.
    if (name.includes("\0") || (/^\/(?:dev\/(?!shm\/)|proc\/)/.test(name) && name !== NULL_DEVICE)) {
      this.requireOwnProcess("it names a device or a descriptor");
    }
    return this.connection.ask({ action, number: flags, name });
  }
}
