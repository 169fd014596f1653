/** The JavaScript side of native/web.h: loading the module, and running one job in it. */
import type * as NodeFiles from "node:fs/promises";

import { HexrError } from "./types.js";

export type Job = "inspect" | "decode" | "tonemap" | "encode";
export type Fields = Record<string, unknown>;

type Exports = Record<`web_${Job}`, () => number> & {
    memory: WebAssembly.Memory;
    _initialize(): void;
    web_explain(error: number): void;
    malloc(size: number): number;
    free(address: number): void;
};

/** A module's memory never shrinks, so one that a large image has grown past this is let go. */
const MOST_KEPT_BYTES = 64 << 20;

const ARRAYS = { half: Uint16Array, float: Float32Array, uint: Uint32Array, byte: Uint8ClampedArray };

export const encoder = new TextEncoder();
export const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

export function bytesOf(view: ArrayBufferView): Uint8Array {
    return new Uint8Array(view.buffer, view.byteOffset, view.byteLength);
}

/** All that one job reads and makes. */
class Call {
    readonly result: Fields = {};
    readonly options: Fields[];
    readonly open: (Fields | unknown[])[] = [this.result];
    readonly copies: number[] = [];
    data: Uint8Array = new Uint8Array();

    constructor(options: Fields, readonly file: Uint8Array, readonly warnings: string[]) {
        this.options = [options];
    }
}

class Instance {
    readonly exports: Exports;
    private call!: Call;

    constructor(module: WebAssembly.Module) {
        const own: Fields = { ...this.inputs(), ...this.outputs() };
        const imports: Record<string, Fields> = {};
        for (const { module: from, name } of WebAssembly.Module.imports(module)) {
            // The rest is the C library's. It gets an empty environment, and opens no files.
            (imports[from] ??= {})[name] = own[name] ?? (() => {
                throw new Error(`hexr cannot call ${name} here`);
            });
        }
        this.exports = new WebAssembly.Instance(module, imports as WebAssembly.Imports)
            .exports as unknown as Exports;
        this.exports._initialize();
    }

    /** Returns whether the job succeeded; if not, the result holds its error. */
    run(job: Job, call: Call): boolean {
        this.call = call;
        const error = this.exports[`web_${job}`]();
        if (error !== 0) {
            call.open.length = 1;
            this.exports.web_explain(error);
        }
        call.copies.forEach((address) => this.exports.free(address));
        this.call = new Call({}, new Uint8Array(), []); // lets go of the file and the result
        return error === 0;
    }

    private bytes(address: number, size?: number): Uint8Array {
        return new Uint8Array(this.exports.memory.buffer, address, size);
    }

    private text(address: number): string {
        const rest = this.bytes(address);
        return decoder.decode(rest.subarray(0, rest.indexOf(0)));
    }

    private setWord(address: number, value: number): void {
        new DataView(this.exports.memory.buffer).setUint32(address, value, true);
    }

    private option(key: number): unknown {
        return this.call.options.at(-1)?.[this.text(key)] ?? undefined;
    }

    private refuse(key: number, expected: string): never {
        throw new TypeError(`${this.text(key)}: expected ${expected}, `
            + `not ${JSON.stringify(this.option(key))}`);
    }

    private copy(key: number, sizeAddress: number): number {
        const value = this.option(key);
        if (value === undefined) {
            return 0;
        }
        const bytes = ArrayBuffer.isView(value) ? bytesOf(value)
            : typeof value === "string" || typeof value === "number" ? encoder.encode(`${value}`)
            : this.refuse(key, "a string");
        const address = bytes.length < 2 ** 31 ? this.exports.malloc(bytes.length + 1) : 0;
        if (address === 0) {
            throw new HexrError("memory", `out of memory, asking for ${bytes.length} bytes`);
        }
        this.call.copies.push(address);
        this.bytes(address).set(bytes);
        this.bytes(address)[bytes.length] = 0;
        if (sizeAddress !== 0) {
            this.setWord(sizeAddress, bytes.length);
        }
        return address;
    }

    private inputs(): Fields {
        return {
            js_number: (key: number, least: number, most: number, fallback: number) => {
                const value = this.option(key);
                return value === undefined ? fallback
                    : typeof value === "number" && value >= least && value <= most ? value
                    : this.refuse(key, `a number from ${least} to ${most}`);
            },
            js_flag: (key: number) => Boolean(this.option(key)),
            js_word: (key: number, words: number) => {
                const all: unknown[] = this.text(words).split(" ");
                const index = all.indexOf(this.option(key) ?? all[0]);
                return index >= 0 ? index : this.refuse(key, `one of ${all.join(", ")}`);
            },
            js_bytes: (key: number, size: number) => this.copy(key, size),
            js_enter: (key: number, index: number) => {
                const item = (this.option(key) as Fields[] | undefined)?.[index];
                return item !== undefined && this.call.options.push(item) > 0;
            },
            js_leave: () => this.call.options.pop(),
            js_read: (offset: number, address: number, size: number) => {
                this.bytes(address).set(this.call.file.subarray(offset, offset + size));
            },
            environ_sizes_get: (count: number, size: number) => {
                this.setWord(count, 0);
                this.setWord(size, 0);
            },
            environ_get: () => 0,
            emscripten_notify_memory_growth: () => undefined,
        };
    }

    private put<Value>(key: number | string, value: Value): Value {
        const target = this.call.open.at(-1);
        if (Array.isArray(target)) {
            target.push(value);
        } else {
            // A file may have an attribute called __proto__, which assigning would obey.
            Object.defineProperty(target, typeof key === "string" ? key : this.text(key),
                { value, enumerable: true, writable: true, configurable: true });
        }
        return value;
    }

    private outputs(): Fields {
        return {
            js_warn: (message: number) => this.call.warnings.push(this.text(message)),
            js_begin: (key: number, list: number) => this.call.open.push(this.put(key, list ? [] : {})),
            js_end: () => this.call.open.pop(),
            js_put_number: (key: number, value: number) => this.put(key, value),
            js_put_flag: (key: number, value: number) => this.put(key, value !== 0),
            js_put_text: (key: number, text: number) => this.put(key, text ? this.text(text) : null),
            js_put_bytes: (key: number, address: number, size: number) =>
                this.put(key, this.bytes(address, size).slice()),
            js_put_data: (type: number, count: number) => {
                try {
                    const array = new ARRAYS[this.text(type) as keyof typeof ARRAYS](count);
                    this.call.data = bytesOf(this.put("data", array));
                    return true;
                } catch {
                    return false;
                }
            },
            js_store: (offset: number, address: number, size: number) => {
                this.call.data.set(this.bytes(address, size), offset);
            },
        };
    }
}

let compiled: WebAssembly.Module | undefined;
let compiling: Promise<WebAssembly.Module> | undefined;
let idle: Instance | undefined;

async function compile(): Promise<WebAssembly.Module> {
    const url = new URL("./hexr.wasm", import.meta.url);
    if (url.protocol === "file:" && typeof process === "object") {
        const name = "node:fs/promises"; // in a variable, so that bundlers do not look for it
        const files = await import(/* webpackIgnore: true */ /* @vite-ignore */ name) as typeof NodeFiles;
        return WebAssembly.compile(await files.readFile(url));
    }
    const response = await fetch(url);
    if (!response.ok) {
        throw new Error(`hexr cannot load ${url.href}: status ${response.status}`);
    }
    return WebAssembly.compile(await response.arrayBuffer());
}

/** Compiles the module once, unless it is given. After a failure, the next call tries again. */
export async function load(given?: WebAssembly.Module): Promise<WebAssembly.Module> {
    try {
        return compiled ??= given ?? await (compiling ??= compile());
    } finally {
        compiling = undefined;
    }
}

/** Runs a job on this thread, once load() has finished. */
export function run(job: Job, options: Fields, file: Uint8Array, warnings: string[]): Fields {
    if (compiled === undefined) {
        throw new Error("hexr's WebAssembly module has not been loaded");
    }
    // An exception skips the C code's cleaning up, so the instance is only kept if there is none.
    const instance = idle ?? new Instance(compiled);
    const call = new Call({ ...options, fileSize: file.length }, file, warnings);
    idle = undefined;
    const succeeded = instance.run(job, call);
    idle = instance.exports.memory.buffer.byteLength <= MOST_KEPT_BYTES ? instance : undefined;
    if (!succeeded) {
        throw new HexrError(call.result.code as string, call.result.message as string);
    }
    return call.result;
}
