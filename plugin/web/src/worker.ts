/** Decodes files for pool.ts, one for each message. */
import { decode } from "./calls.js";
import { load } from "./instance.js";
import { HexrError, type Decoded, type DecodeOptions } from "./types.js";

export interface Request {
    module: WebAssembly.Module;
    file: ArrayBuffer;
    options: DecodeOptions;
}

/** An error loses its class on the way, so the code goes beside it. */
export type Reply = { warnings: string[] } & ({ image: Decoded } | { error: Error; code?: string });

async function serve({ module, file, options }: Request): Promise<void> {
    const warnings: string[] = [];
    try {
        await load(module);
        const image = decode(file, { ...options, onWarning: (message) => warnings.push(message) });
        postMessage({ image, warnings } satisfies Reply, { transfer: [image.data.buffer] });
    } catch (error) {
        const code = error instanceof HexrError ? error.code : undefined;
        postMessage({ error: error as Error, code, warnings } satisfies Reply);
    }
}

addEventListener("message", (event: MessageEvent<Request>) => void serve(event.data));
