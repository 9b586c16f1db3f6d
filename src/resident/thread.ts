import type { MessagePort } from "node:worker_threads";
import type { Installation } from "../cli/invocation.js";
import { main } from "../cli/main.js";
import { LauncherSystem } from "./launcher-system.js";
import type { HelperThreadData, ThreadNews } from "./pool.js";
import { Action, Connection, type Greeting, HungUp, type Order } from "./protocol.js";

const TIME_ZONE = process.env.TZ;

async function run(connection: Connection, greeting: Greeting, installation: Installation): Promise<Order[]> {
  // The date and time macros follow the time zone, which is the whole process's.
  if (greeting.environment.TZ !== TIME_ZONE) return [{ action: Action.RunAlone, name: "its time zone is another" }];
  const system = new LauncherSystem(connection, greeting);
  return system.finalOrders(await main(greeting.command, greeting.args, system, installation));
}

/** Does one launcher's run, and tells whether the helper served it. */
async function serve(descriptor: number, installation: Installation): Promise<boolean> {
  const connection = new Connection(descriptor);
  try {
    const greeting = connection.receiveGreeting();
    const orders = await run(connection, greeting, installation);
    connection.send(orders);
    return orders[0].action !== Action.RunAlone;
  } catch (error) {
    if (error instanceof HungUp) return false;
    throw error;
  }
}

/** The life of one of the helper's threads, which is sent the descriptor of one launcher's socket at a time. */
export function serveLaunchers({ build }: HelperThreadData, port: MessagePort, installation: Installation): void {
  if (installation.build !== build) throw new Error("jas has been built again since the helper started");
  const tell = (news: ThreadNews): void => port.postMessage(news);
  port.on("message", async (descriptor: number) => tell((await serve(descriptor, installation)) ? "served" : "free"));
  tell("free");
}
