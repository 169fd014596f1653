/** Decoding in workers, or on this thread where there can be none. */
import { decode, warn } from "./calls.js";
import { load } from "./instance.js";
import { HexrError, type Decoded, type DecodeOptions } from "./types.js";
import type { Reply, Request } from "./worker.js";

const MOST_WORKERS = 4;
/** A worker that has had nothing to do for this long ends, and frees its memory. */
const IDLE_MILLISECONDS = 5000;

const idle = new Map<Worker, ReturnType<typeof setTimeout>>();
const waiting: (() => void)[] = [];
let busy = 0;
let usable = typeof Worker === "function";

function start(): Worker {
    try {
        // Bundlers find the worker by this very form.
        return new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    } catch {
        // A worker cannot come from another origin, such as a CDN, but it may import from there.
        const script = `import ${JSON.stringify(import.meta.url.replace(/[^/]*$/, "worker.js"))};`;
        const url = URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
        return new Worker(url, { type: "module" });
    }
}

/** Gives undefined if no worker runs here, as under a strict content security policy. */
async function ask(request: Request): Promise<Reply | undefined> {
    let [worker] = idle.keys() as Iterable<Worker | undefined>;
    try {
        const own = worker ??= start();
        clearTimeout(idle.get(own));
        idle.delete(own);
        const reply = await new Promise<Reply>((resolve, reject) => {
            own.onmessage = (event: MessageEvent<Reply>) => resolve(event.data);
            own.onerror = own.onmessageerror = reject;
            own.postMessage(request); // a copy, since three.js may have the file in its cache
        });
        idle.set(own, setTimeout(() => idle.delete(own) && own.terminate(), IDLE_MILLISECONDS));
        return reply;
    } catch {
        worker?.terminate();
        if (usable) {
            warn("no worker could be started, so files are decoded on the main thread");
        }
        usable = false;
        return undefined;
    }
}

async function inTurn(request: Request): Promise<Reply | undefined> {
    while (busy >= Math.min(MOST_WORKERS, navigator.hardwareConcurrency || 1)) {
        await new Promise<void>((resolve) => waiting.push(resolve));
    }
    busy++;
    const reply = usable ? await ask(request) : undefined;
    busy--;
    waiting.shift()?.();
    return reply;
}

export async function decodeInWorker(file: ArrayBuffer, options: DecodeOptions): Promise<Decoded> {
    const module = await load();
    const reply = usable ? await inTurn({ module, file, options }) : undefined;
    if (reply === undefined) {
        return decode(file, options);
    }
    reply.warnings.forEach(warn);
    if ("error" in reply) {
        throw reply.code === undefined ? reply.error : new HexrError(reply.code, reply.error.message);
    }
    return reply.image;
}
