/**
 * OpenEXR files in Node, browsers and workers. The first call loads the WebAssembly module, and
 * each does its work on the thread that makes it. A file that cannot be read rejects with a
 * HexrError, and a wrong argument with a TypeError.
 */
import * as calls from "./calls.js";
import { load } from "./instance.js";
import type {
    Bytes, CommonOptions, Decoded, DecodeOptions, Description, EncodeOptions, Image, Picture,
    Samples, SampleType, TonemapOptions,
} from "./types.js";

export * from "./types.js";

async function ready<Input>(input: Input | Blob): Promise<Input | ArrayBuffer> {
    await load();
    return input instanceof Blob ? input.arrayBuffer() : input;
}

/** Reads a file's parts, layers and attributes, and none of its pixels. */
export async function inspect(file: Bytes, options: CommonOptions = {}): Promise<Description> {
    return calls.inspect(await ready(file), options);
}

/**
 * Reads the data window of one layer. Deep pixels are flattened, and luminance and chroma become
 * RGB; values are otherwise as stored.
 */
export async function decode<Type extends SampleType = "float">(
    file: Bytes, options: DecodeOptions<Type> = {},
): Promise<Decoded<Samples[Type]>> {
    return calls.decode(await ready(file), options) as Decoded<Samples[Type]>;
}

/** Makes a file of one part, in scanlines. */
export async function encode(image: Image, options: EncodeOptions = {}): Promise<Uint8Array<ArrayBuffer>> {
    await load();
    return calls.encode(image, options);
}

/** Makes a picture for a canvas from a file, or from an image of one to four channels of light. */
export async function tonemap(input: Bytes | Image, options: TonemapOptions = {}): Promise<Picture> {
    return calls.tonemap(await ready(input), options);
}
