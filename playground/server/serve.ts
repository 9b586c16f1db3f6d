import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { createServer, type Server } from "node:http";
import { extname, join } from "node:path";

const LOOPBACK = "127.0.0.1";
/** Any other name means that a foreign site has pointed its own name at this machine. */
const LOCAL_HOST = /^(?:localhost|127\.0\.0\.1)(?::\d+)?$/i;

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
};

/** The page states its own policy, so that it holds on any server. Only a header can forbid frames or bind a worker. */
const policyFor = (path: string): string => (path.endsWith(".html") ? "frame-ancestors 'none'" : "default-src 'none'");

/** Serves the files that a folder holds now, on the loopback address. A request never reaches the file system. */
export async function serve(folder: string, port: number): Promise<Server> {
  const files = new Map(readdirSync(folder).map((name) => [`/${name}`, readFileSync(join(folder, name))]));
  const server = createServer(({ method, url = "", headers }, response) => {
    const refuse = (status: number, text: string): void => {
      response.writeHead(status, { "Content-Type": "text/plain", Allow: "GET, HEAD" }).end(`${text}\n`);
    };
    const path = url.split("?")[0].replace(/^\/$/, "/index.html");
    const file = files.get(path);
    if (!LOCAL_HOST.test(headers.host ?? "")) return refuse(403, "The playground answers only as localhost.");
    if (method !== "GET" && method !== "HEAD") return refuse(405, "The playground's files can only be read.");
    if (file === undefined) return refuse(404, "The playground has no such file.");
    response.writeHead(200, {
      "Content-Type": `${CONTENT_TYPES[extname(path)] ?? "text/plain"}; charset=utf-8`,
      "Content-Security-Policy": policyFor(path),
      "X-Content-Type-Options": "nosniff",
      "Cache-Control": "no-cache",
    });
    response.end(file);
  });
  await once(server.listen(port, LOOPBACK), "listening");
  return server;
}
