/** Serves a folder to this machine only. As a program, it serves the viewer on the port given. */
import { readFile } from "node:fs/promises";
import { createServer, type Server } from "node:http";
import type { AddressInfo } from "node:net";
import { extname, join } from "node:path";
import { fileURLToPath } from "node:url";

const TYPES: Record<string, string | undefined> = {
    ".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".wasm": "application/wasm",
};

/** Port 0 stands for any that is free. */
export async function serve(folder: string, port = 0): Promise<{ server: Server; url: string }> {
    const server = createServer((request, response) => {
        // Joining to the root first takes every ".." out.
        const path = join(folder, join("/", (request.url ?? "/").split("?")[0]).replace(/\/$/, "/index.html"));
        const type = TYPES[extname(path)] ?? "application/octet-stream";
        readFile(path).then(
            (content) => response.setHeader("Content-Type", type).end(content),
            () => response.writeHead(404).end());
    });
    await new Promise<void>((resolve, reject) => server.once("error", reject).listen(port, "127.0.0.1", resolve));
    return { server, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/` };
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
    const { url } = await serve(fileURLToPath(new URL("..", import.meta.url)), Number(process.argv[2] ?? 0));
    console.log(`The viewer is at ${url} until Ctrl-C.`);
}
