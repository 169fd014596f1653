/** Attributes between their values here and the bytes of their values in C. */
import { bytesOf, decoder, encoder } from "./instance.js";
import type { Attribute, AttributeValue } from "./types.js";

type NumberArray = Int32ArrayConstructor | Uint32ArrayConstructor | Uint8ArrayConstructor
    | Float32ArrayConstructor | Float64ArrayConstructor;

/** The types that are a run of numbers. A floatvector has any count. */
const RUNS = new Map<string, [NumberArray, number | undefined]>(Object.entries({
    int: [Int32Array, 1], float: [Float32Array, 1], double: [Float64Array, 1],
    v2i: [Int32Array, 2], v2f: [Float32Array, 2], v2d: [Float64Array, 2],
    v3i: [Int32Array, 3], v3f: [Float32Array, 3], v3d: [Float64Array, 3],
    m33f: [Float32Array, 9], m33d: [Float64Array, 9],
    m44f: [Float32Array, 16], m44d: [Float64Array, 16],
    box2i: [Int32Array, 4], box2f: [Float32Array, 4], chromaticities: [Float32Array, 8],
    rational: [Int32Array, 2], keycode: [Int32Array, 7], timecode: [Uint32Array, 2],
    compression: [Uint8Array, 1], lineOrder: [Uint8Array, 1], envmap: [Uint8Array, 1],
    deepImageState: [Uint8Array, 1], floatvector: [Float32Array, undefined],
}));

const NOT_WRITTEN = ["preview", "chlist", "tiledesc"];

const TYPES_BY_LENGTH: Record<number, string> = { 2: "v2f", 3: "v3f", 9: "m33f", 16: "m44f" };

/** The shortest decimal that is the same float: 0.1, not 0.10000000149011612. */
function shortest(number: number): number {
    for (let digits = 1; digits < 10; digits++) {
        const rounded = Number(number.toPrecision(digits));
        if (Math.fround(rounded) === Math.fround(number)) {
            return rounded;
        }
    }
    return number;
}

export function unpack({ type, value }: Attribute): AttributeValue | null {
    const run = RUNS.get(type);
    if (!(value instanceof Uint8Array) || run === undefined) {
        return type === "string" ? decoder.decode(value as Uint8Array) : value;
    }
    const [Numbers, count] = run;
    const numbers = Array.from(new Numbers(value.buffer as ArrayBuffer, 0, count),
        (number) => Numbers === Float32Array ? shortest(number) : number);
    return count === 1 ? numbers[0] : numbers;
}

function infer(name: string, value: AttributeValue): string {
    if (typeof value === "number") {
        const fits = Number.isFinite(Math.fround(value)) && shortest(value) === value;
        return fits || !Number.isFinite(value) ? "float" : "double";
    }
    if (!Array.isArray(value)) {
        return typeof value === "string" ? "string" : "bytes";
    }
    if (value.every((item) => typeof item === "string")) {
        return "stringvector";
    }
    return name === "chromaticities" ? name : TYPES_BY_LENGTH[value.length] ?? "floatvector";
}

/** Texts one after another, each with a NUL; or undefined if these are not such texts. */
export function packTexts(texts: unknown): Uint8Array | undefined {
    return Array.isArray(texts) && texts.every((text) => typeof text === "string" && !text.includes("\0"))
        ? encoder.encode(texts.map((text: string) => `${text}\0`).join("")) : undefined;
}

function packValue(type: string, value: unknown): Uint8Array | undefined {
    const run = RUNS.get(type);
    if (run === undefined) {
        return type === "stringvector" ? packTexts(value)
            : type === "string" ? (typeof value === "string" ? encoder.encode(value) : undefined)
            : value instanceof Uint8Array && !NOT_WRITTEN.includes(type) ? value : undefined;
    }
    const [Numbers, count] = run;
    const items = [value].flat() as number[];
    const packed = new Numbers(items);
    const whole = Numbers !== Float32Array && Numbers !== Float64Array;
    return items.length === (count ?? items.length)
        && items.every((item, i) => typeof item === "number" && (!whole || item === packed[i]))
        ? bytesOf(packed) : undefined;
}

export function pack(attributes: Record<string, AttributeValue | Attribute>): object[] {
    return Object.entries(attributes).flatMap(([name, given]) => {
        const { type, value } = typeof given === "object" && "type" in given
            ? given : { type: infer(name, given), value: given };
        if (value === null) {
            return [];
        }
        const bytes = packValue(type, value);
        if (bytes === undefined) {
            throw new TypeError(`the attribute ${name}: ${JSON.stringify(value)} is no ${type}`);
        }
        return [{ name, type, value: bytes }];
    });
}
