/** A loader for three.js that takes the place of its EXRLoader. */
import {
    DataTexture, DataTextureLoader, FileLoader, FloatType, HalfFloatType, LinearFilter,
    LinearSRGBColorSpace, RedFormat, RGBAFormat, RGFormat,
} from "three";

import { decode, inspect } from "./calls.js";
import { load } from "./instance.js";
import { decodeInWorker } from "./pool.js";
import type { Decoded, DecodeOptions, Part } from "./types.js";

export type DataType = typeof HalfFloatType | typeof FloatType;
export type OutputFormat = typeof RGBAFormat | typeof RGFormat | typeof RedFormat;

/** The pixels, bottom row first, and the settings of their texture. */
export interface TexData {
    header: Part;
    width: number;
    height: number;
    data: Uint16Array | Float32Array;
    format: OutputFormat;
    type: DataType;
    colorSpace: typeof LinearSRGBColorSpace;
    minFilter: typeof LinearFilter;
    magFilter: typeof LinearFilter;
    generateMipmaps: false;
    flipY: false;
}

interface Settings {
    type: DataType;
    format: OutputFormat;
    options: DecodeOptions;
}

const TYPES = new Map([[HalfFloatType, "half"], [FloatType, "float"]] as const);
const CHANNELS = new Map([[RedFormat, 1], [RGFormat, 2], [RGBAFormat, 4]] as const);

// parse() is synchronous, as EXRLoader's is. If this fails, load() tries again and reports it.
await load().catch(() => undefined);

function texDataOf(file: ArrayBuffer, image: Decoded, { type, format }: Settings): TexData {
    return {
        header: inspect(file, { onWarning: () => undefined }).parts[image.layer.part],
        width: image.width, height: image.height, data: image.data as TexData["data"], format, type,
        colorSpace: LinearSRGBColorSpace, minFilter: LinearFilter, magFilter: LinearFilter,
        generateMipmaps: false, flipY: false,
    };
}

function fill(texture: DataTexture, texData: TexData): void {
    const { width, height, data, format, type, colorSpace, minFilter, magFilter } = texData;
    Object.assign(texture.image, { width, height, data });
    Object.assign(texture, { format, type, colorSpace, minFilter, magFilter, needsUpdate: true });
}

/** load() and loadAsync() decode in a worker; parse() decodes on the thread that calls it. */
export class HexrLoader extends DataTextureLoader {
    type: DataType = HalfFloatType;
    outputFormat: OutputFormat = RGBAFormat;
    /** Default: wherever the layer is. */
    part: number | string | undefined;
    /** Default: the beauty layer. */
    layer: string | undefined;

    setDataType(type: DataType): this {
        this.type = type;
        return this;
    }

    setOutputFormat(format: OutputFormat): this {
        this.outputFormat = format;
        return this;
    }

    setPart(part: number | string | undefined): this {
        this.part = part;
        return this;
    }

    setLayer(layer: string | undefined): this {
        this.layer = layer;
        return this;
    }

    private settings(): Settings {
        const type = TYPES.get(this.type);
        const channels = CHANNELS.get(this.outputFormat);
        if (type === undefined || channels === undefined) {
            throw new TypeError("HexrLoader gives HalfFloatType or FloatType, "
                + "in RGBAFormat, RGFormat or RedFormat");
        }
        // three.js makes halves by cutting bits off, and the textures are to be the same.
        const options = { type, channels, part: this.part, layer: this.layer, flipY: true };
        return { type: this.type, format: this.outputFormat, options: { ...options, round: "zero" } };
    }

    parse(file: ArrayBuffer): TexData {
        const settings = this.settings();
        return texDataOf(file, decode(file, settings.options), settings);
    }

    /** As parse(), in a worker. */
    async parseAsync(file: ArrayBuffer): Promise<TexData> {
        const settings = this.settings();
        return texDataOf(file, await decodeInWorker(file, settings.options), settings);
    }

    override load(
        url: string, onLoad?: (texture: DataTexture, texData: TexData) => void,
        onProgress?: (event: ProgressEvent) => void, onError?: (error: unknown) => void,
    ): DataTexture {
        const texture = new DataTexture();
        const { manager } = this;
        const item = manager.resolveURL(this.path + url);
        const report = onError ?? ((error: unknown) => console.error(error));
        const finish = async (file: ArrayBuffer): Promise<void> => {
            // The manager is to wait for the pixels, not just for the download.
            manager.itemStart(item);
            try {
                const texData = await this.parseAsync(file).catch((error: unknown) => {
                    report(error);
                    manager.itemError(item);
                });
                if (texData !== undefined) {
                    fill(texture, texData);
                    onLoad?.(texture, texData);
                }
            } finally {
                manager.itemEnd(item);
            }
        };
        // It takes all the settings that this release of three.js has for requests.
        const files = new FileLoader(manager);
        const { path, requestHeader, withCredentials, priority, cache } = this;
        Object.assign(files, { path, requestHeader, withCredentials, priority, cache });
        files.setResponseType("arraybuffer");
        files.load(url, (file) => void finish(file as ArrayBuffer), onProgress, onError);
        return texture;
    }
}

export { HexrLoader as EXRLoader };
