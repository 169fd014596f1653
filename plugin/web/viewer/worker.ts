/** Makes the viewer's calls of hexr, so that the page never waits for one. */
import { decode, inspect, tonemap, type DecodeOptions, type TonemapOptions } from "../src/index.js";

const calls = { inspect, decode, tonemap };

export type Calls = typeof calls;
export type Options = DecodeOptions & TonemapOptions;
export type Reply = { result: unknown; warnings: string[] } | { error: string };

async function serve(name: keyof Calls, file: Blob, options: Options, port: MessagePort): Promise<void> {
    const warnings: string[] = [];
    try {
        const result = await calls[name](file, { ...options, onWarning: (text) => warnings.push(text) });
        port.postMessage({ result, warnings } satisfies Reply, "data" in result ? [result.data.buffer] : []);
    } catch (error) {
        port.postMessage({ error: (error as Error).message } satisfies Reply);
    }
}

addEventListener("message", (event: MessageEvent<[keyof Calls, Blob, Options]>) => {
    void serve(...event.data, event.ports[0]);
});
