/** The package's calls as they run once the module is loaded: checking what goes in and out. */
import { pack, packTexts, unpack } from "./attributes.js";
import { bytesOf, run, type Fields, type Job } from "./instance.js";
import type {
    Bytes, CommonOptions, Decoded, DecodeOptions, Description, EncodeOptions, Image, Picture,
    SampleType, TonemapOptions,
} from "./types.js";

const TYPES: Record<string, SampleType | undefined> = {
    Float32Array: "float", Uint16Array: "half", Float16Array: "half", Uint32Array: "uint",
};

/** Unlike instanceof, this also knows what comes from another frame. */
function classOf(value: unknown): string {
    return Object.prototype.toString.call(value).slice("[object ".length, -1);
}

export function viewOf(file: Bytes): Uint8Array {
    if (ArrayBuffer.isView(file)) {
        return bytesOf(file);
    }
    if (!classOf(file).endsWith("ArrayBuffer")) {
        throw new TypeError(`expected the bytes of a file, not ${classOf(file)}`);
    }
    return new Uint8Array(file as ArrayBuffer);
}

export function isImage(input: Bytes | Image): input is Image {
    return typeof input === "object" && "data" in input;
}

function checkImage({ width, height, channels, data }: Image, flipY?: boolean): Fields {
    const type = TYPES[classOf(data)];
    if (type === undefined) {
        throw new TypeError("data: expected a Float32Array, a Uint16Array of halves or a "
            + `Uint32Array of IDs, not ${classOf(data)}`);
    }
    if (![width, height, channels].every((count) => Number.isInteger(count) && count > 0)
        || data.length !== width * height * channels) {
        throw new TypeError("expected width x height x channels samples, "
            + `not ${data.length} for ${width} x ${height} x ${channels}`);
    }
    return { width, height, channels, data, type, flipY };
}

export function warn(message: string): void {
    console.warn(`hexr: ${message}`);
}

function call<Result>(job: Job, options: CommonOptions, extra: Fields, file?: Uint8Array): Result {
    const warnings: string[] = [];
    try {
        return run(job, { ...options, image: null, ...extra }, file ?? new Uint8Array(), warnings) as Result;
    } finally {
        new Set(warnings).forEach((message) => (options.onWarning ?? warn)(message));
    }
}

export function inspect(file: Bytes, options: CommonOptions): Description {
    const description = call<Description>("inspect", options, {}, viewOf(file));
    for (const attribute of description.parts.flatMap((part) => Object.values(part.attributes))) {
        attribute.value = unpack(attribute);
    }
    return description;
}

export function decode(file: Bytes, options: DecodeOptions): Decoded {
    return call("decode", options, {}, viewOf(file));
}

export function tonemap(input: Bytes | Image, options: TonemapOptions): Picture {
    const { exposure, range } = options;
    const extra = {
        ...exposure === "auto" && { exposure: 0, autoExposure: true },
        ...Array.isArray(range) && { range: "given", rangeLow: range[0], rangeHigh: range[1] },
    };
    if (!isImage(input)) {
        return call("tonemap", options, extra, viewOf(input));
    }
    const colorSpace = options.colorSpace ?? input.colorSpace;
    return call("tonemap", options, { ...extra, colorSpace, image: [checkImage(input, options.flipY)] });
}

export function encode(image: Image, options: EncodeOptions): Uint8Array<ArrayBuffer> {
    const pixels = checkImage(image, options.flipY);
    const names = image.channelNames ?? [...["Y", "YA", "RGB", "RGBA"][image.channels - 1] ?? ""];
    const channelNames = packTexts(names);
    if (channelNames === undefined || names.length !== image.channels) {
        throw new TypeError(`channelNames: expected ${image.channels} strings`);
    }
    const colour = pixels.type !== "uint" && names.every((name) => /^[RGBAY]$/.test(name));
    const type = options.type ?? (colour ? "half" : pixels.type);
    if ((type === "uint") !== (pixels.type === "uint")) {
        throw new TypeError('type: a Uint32Array is stored as "uint", and nothing else is');
    }
    return call<{ file: Uint8Array<ArrayBuffer> }>("encode", options, {
        image: [pixels], channelNames, type,
        colorSpace: options.colorSpace ?? image.colorSpace,
        attributes: pack(options.attributes ?? {}),
    }).file;
}
