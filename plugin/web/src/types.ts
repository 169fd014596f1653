/** What the package's functions take and give. */

/** The bytes of an OpenEXR file. */
export type Bytes = ArrayBufferLike | ArrayBufferView | Blob;

/** The array for each type of sample. A Uint16Array holds the bits of halves. */
export interface Samples {
    float: Float32Array;
    half: Uint16Array;
    uint: Uint32Array;
}

export type SampleType = keyof Samples;

/** A rectangle of pixels. Its corner may be negative; y grows downward. */
export interface Box {
    x: number;
    y: number;
    width: number;
    height: number;
}

/** Up to four channels of one part that make one image. */
export interface Layer {
    name: string;
    part: number;
    kind: "color" | "alpha" | "depth" | "position" | "motion" | "normal" | "id" | "cryptomatte"
        | "data";
    /** In the order R G B A, Y RY BY A or X Y Z W. */
    channels: string[];
    hasAlpha: boolean;
}

/** Interleaved linear samples, top row first, with colour premultiplied by alpha. */
export interface Image<Data = Samples[SampleType]> {
    width: number;
    height: number;
    /** How many samples a pixel has. */
    channels: number;
    data: Data;
    /** Default: Y, YA, RGB or RGBA. */
    channelNames?: string[];
    /** A colour interop ID, such as "lin_ap1_scene". Default: linear Rec.709. */
    colorSpace?: string | null;
}

/** Where a result came from. */
export interface Origin {
    layer: Layer;
    dataWindow: Box;
    displayWindow: Box;
    /** Of the values as stored; null for primaries that have no name. */
    colorSpace: string | null;
}

export type Decoded<Data = Samples[SampleType]> = Image<Data> & Origin & { channelNames: string[] };

/** 8-bit sRGB with alpha that is not premultiplied, as `new ImageData(data, width)` takes it. */
export interface Picture extends Origin {
    width: number;
    height: number;
    channels: 4;
    data: ImageData["data"];
    /** The stops applied, metered ones included. */
    exposure: number;
    nonFinitePixels: number;
}

/** Vectors, boxes, matrices and the like are flat lists of numbers. */
export type AttributeValue = string | number | string[] | number[] | Uint8Array;

export interface Attribute {
    /** As files spell it, such as "int" or "v2f". */
    type: string;
    /** Null for a preview, a channel list or a tile description. */
    value: AttributeValue | null;
}

export interface Part {
    name: string | null;
    dataWindow: Box;
    displayWindow: Box;
    compression: string;
    tile: { width: number; height: number } | null;
    levels: number;
    deep: boolean;
    colorSpace: string | null;
    channels: { name: string; type: SampleType; xSampling: number; ySampling: number }[];
    attributes: Record<string, Attribute>;
}

export interface Description {
    parts: Part[];
    layers: Layer[];
    /** False if the file was interrupted, and lacks some pixels. */
    complete: boolean;
}

export interface CommonOptions {
    /** Told of what changed data without being an error. Default: console.warn. */
    onWarning?: (message: string) => void;
    /** The largest width times height to accept. Default: 2^28. */
    maxPixels?: number;
    /** What the pixels are, whatever else says otherwise, such as "acescg" or "data". */
    colorSpace?: string;
}

export interface ReadOptions extends CommonOptions {
    /** A layer's name, or its end or start; or a part's or a channel's. Default: the beauty. */
    layer?: string;
    /** A name or an index. Default: wherever the layer is. */
    part?: string | number;
    /** What an interrupted file lacks reads as zero. */
    allowPartial?: boolean;
}

/** How floats become halves. */
export interface HalfOptions {
    round?: "nearest" | "zero";
    /** For finite values past 65504. Default: clamp them, with a warning. */
    overflow?: "clamp" | "inf" | "error";
}

export interface DecodeOptions<Type extends SampleType = SampleType>
    extends ReadOptions, HalfOptions {
    /** Default: "float". */
    type?: Type;
    /** So many of red, green, blue and alpha, whatever the layer has. Default: its own. */
    channels?: 1 | 2 | 3 | 4;
    /** The bottom row comes first, as WebGL has it. */
    flipY?: boolean;
}

export interface EncodeOptions extends CommonOptions, HalfOptions {
    /** Such as "zip", the default, "piz" or "dwaa". */
    compression?: string;
    /** In the file. Default: "half" for colour, and the data's own under other channel names. */
    type?: SampleType;
    effort?: "default" | "fast" | "small";
    /** Larger is smaller and worse. Default: 45. */
    dwaLevel?: number;
    /** Of LJ2K, from 1 to 150. Default: 110. */
    quality?: number;
    /** A bare number is stored as a float, or as a double if a float would change it. */
    attributes?: Record<string, AttributeValue | Attribute>;
    /** The data has the bottom row first, as from WebGL's readPixels. */
    flipY?: boolean;
}

export interface TonemapOptions extends ReadOptions {
    curve?: "neutral" | "clamp" | "reinhard" | "aces" | "agx" | "false-color";
    /** In stops, or "auto" to meter the picture. */
    exposure?: number | "auto";
    /** Shrink, if need be, until neither side is longer. */
    size?: number;
    /** What the picture is composited over. Default: nothing, and alpha is kept. */
    background?: "none" | "black" | "white" | "checker";
    /** Default: keep it, unless the picture has light and is transparent all over. */
    alpha?: "auto" | "keep" | "ignore";
    /** Shows any layer as data, from black to white between these values. */
    range?: "auto" | [number, number];
    window?: "display" | "data";
    /** A labelled contact sheet of all layers. */
    allLayers?: boolean;
    dither?: boolean;
    /** For an Image: its data has the bottom row first. */
    flipY?: boolean;
}

/** A failure inside hexr. */
export class HexrError extends Error {
    override name = "HexrError";
    /** A stable word, such as "format", "corrupt", "incomplete", "limit" or "not_found". */
    readonly code: string;

    constructor(code: string, message: string) {
        super(message);
        this.code = code;
    }
}
