/** The package's calls in Node, against the native command and three.js. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import test from "node:test";

import { decode, encode, HexrError, inspect, tonemap } from "hexr";
import { FloatType } from "three";
import { EXRLoader } from "three/addons/loaders/EXRLoader.js";

import { bufferOf, command, pattern, released, sunset } from "./support.js";

const quiet = { onWarning: () => undefined };

for (const path of released()) {
    test(`decodes ${basename(path)} as the native library does`, async (context) => {
        const file = readFileSync(path);
        const { layers, parts } = await inspect(file);
        if (parts.some((part) => part.compression === "zstd")) {
            await assert.rejects(decode(file), { code: "unsupported", message: /zstd/i });
            return context.diagnostic("refused by name");
        }
        const plain = command(["convert", path, "-o", "-", "--type", "keep", "--compression", "none"]);
        for (const { name, part } of layers) {
            const options = { layer: name, part, ...quiet };
            assert.deepEqual(await decode(file, options), await decode(plain, options));
        }
    });
}

for (const compression of ["none", "rle", "zips", "zip", "piz", "pxr24", "b44", "b44a", "dwaa", "dwab",
    "htj2k32", "htj2k256", "lj2k"]) {
    test(`encodes ${compression} as the native library does`, async () => {
        const image = pattern(133, 70, 4);
        const file = await encode(image, { compression, flipY: true });
        const plain = await encode(image, { compression: "none", flipY: true });
        assert.deepEqual(Buffer.from(file), command(["convert", "-", "-o", "-", "--compression", compression], plain));
        // EXRLoader lacks JPEG 2000, and fails on DWA chunks whose coefficients are deflated.
        const { data } = /dwa|j2k/.test(compression) ? await decode(file, { flipY: true })
            : new EXRLoader().setDataType(FloatType).parse(bufferOf(file));
        const tolerance = /b44|dwa|lj2k/.test(compression) ? 0.05 : 0;
        assert.ok(image.data.every((value, i) => Math.abs(value - Number(data?.[i])) <= tolerance));
    });
}

test("gives the layer's own channels, or as many as are asked for", async () => {
    const file = await encode({ width: 1, height: 2, channels: 2, data: new Float32Array([1, 0.5, 2, 0.25]) });
    const own = await decode(file);
    assert.deepEqual([own.width, own.height, own.channels, own.channelNames], [1, 2, 2, ["Y", "A"]]);
    assert.deepEqual(own.data, new Float32Array([1, 0.5, 2, 0.25]));
    const rgba = await decode(file, { channels: 4, flipY: true, type: "half" });
    assert.deepEqual(rgba.data, new Uint16Array([0x4000, 0x4000, 0x4000, 0x3400, 0x3C00, 0x3C00, 0x3C00, 0x3800]));
    assert.deepEqual(rgba.channelNames, [..."RGBA"]);
});

test("an image of several bands comes out whole, either way up", async () => {
    const image = pattern(1500, 301, 3);
    assert.deepEqual((await decode(await encode(image))).data, image.data);
    assert.deepEqual((await decode(await encode(image, { flipY: true }), { flipY: true })).data, image.data);
});

test("luminance and chroma become RGB", async () => {
    const [path] = released("chroma");
    const rgb = await decode(readFileSync(path), { channels: 3 });
    const { data } = await decode(readFileSync(path), { channels: 4, flipY: true });
    const firstRow = data.subarray(-4 * rgb.width).filter((_, i) => i % 4 < 3);
    assert.deepEqual(rgb.data.subarray(0, 3 * rgb.width), firstRow);
    const [red, green, blue] = rgb.data;
    const luminance = (await decode(readFileSync(path), { layer: "Y" })).data[0];
    assert.ok(Math.abs(0.2126 * red + 0.7152 * green + 0.0722 * blue - luminance) < 0.01 * luminance + 1e-4);
});

test("picks layers, and keeps data and IDs exact", async () => {
    const channelNames = ["Depth.Z", "View.Combined.B", "View.Combined.G", "View.Combined.R"];
    const data = new Float32Array([1e6, 3, 2, 1]);
    const file = await encode({ width: 1, height: 1, channels: 4, channelNames, data });
    assert.deepEqual([...(await decode(file)).data], [1, 2, 3]);
    const depth = await decode(new Blob([file]), { layer: "depth" });
    assert.deepEqual([depth.layer.kind, ...depth.data], ["depth", 1e6]);

    const ids = new Uint32Array([4_000_000_001]);
    const idFile = await encode({ width: 1, height: 1, channels: 1, channelNames: ["id"], data: ids });
    assert.deepEqual((await decode(idFile.buffer, { type: "uint" })).data, ids);
});

test("attributes and the colour space come back", async () => {
    const typed = {
        take: { type: "int", value: -3 }, framesPerSecond: { type: "rational", value: [24, 1] },
        mine: { type: "secret", value: new Uint8Array([1, 2]) }, ["__proto__"]: { type: "string", value: "x" },
    };
    const plain = { owner: "né", gain: 0.1, time: 1 / 3, views: ["a", "", "b"], place: [1, 2, 3], curve: [1, 2, 3, 4] };
    const file = await encode(pattern(2, 2, 3), { attributes: { ...typed, ...plain }, colorSpace: "acescg" });
    const [{ attributes, colorSpace }] = (await inspect(file)).parts;
    assert.equal(colorSpace, "lin_ap1_scene");
    Object.entries(typed).forEach(([name, wanted]) => assert.deepEqual(attributes[name], wanted));
    assert.deepEqual(Object.keys(plain).map((name) => attributes[name].value), Object.values(plain));
    assert.deepEqual(Object.keys(plain).map((name) => attributes[name].type),
        ["string", "float", "double", "stringvector", "v3f", "floatvector"]);
    assert.match(command(["info", "-"], file).toString(), /take +.*-3/);
    assert.deepEqual(await encode(await decode(file), { attributes }), file);
});

test("clamp gives the sRGB curve, from a file or from pixels", async () => {
    const image = pattern(40, 30, 3);
    const picture = await tonemap(image, { curve: "clamp", exposure: -1 });
    image.data.forEach((value, i) => {
        const light = Math.min(value / 2, 1);
        const wanted = 255 * (light < 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);
        assert.ok(Math.abs(picture.data[Math.floor(i / 3) * 4 + i % 3] - wanted) <= 1);
    });
    assert.deepEqual((await tonemap(await encode(image), { curve: "clamp", exposure: -1 })).data, picture.data);
    const spread = await tonemap({ ...pattern(2, 1, 1), data: new Float32Array([5, 7]) }, { range: [7, 5] });
    assert.deepEqual([...spread.data], [255, 255, 255, 255, 0, 0, 0, 255]);
    const small = await tonemap(sunset, { size: 160, exposure: "auto" });
    assert.deepEqual([small.width, small.height, small.data.length], [160, 90, 160 * 90 * 4]);
    assert.notEqual(small.exposure, 0);
});

test("warns of what it changes", async (context) => {
    const warn = context.mock.method(console, "warn", () => undefined);
    await decode(sunset, { type: "half" });
    assert.match(warn.mock.calls[0].arguments[0], /^hexr: .*clamped/);
    const onWarning = context.mock.fn();
    await encode(await decode(sunset), { onWarning });
    assert.match(onWarning.mock.calls[0].arguments[0], /clamped/);
});

/** @type {[() => Promise<unknown>, object][]} */
const failures = [
    [() => decode(new Uint8Array(100)), { name: "HexrError", code: "format", message: /not an OpenEXR/ }],
    [() => decode(new ArrayBuffer(0)), { code: "format" }],
    [() => inspect(sunset.subarray(0, 100)), { code: "corrupt" }],
    [() => tonemap(sunset.subarray(0, -9000)), { code: "incomplete" }],
    [() => decode(Buffer.from(sunset).fill(7, 90_000, 90_100)), { code: "corrupt" }],
    [() => decode(sunset, { layer: "sky" }), { code: "not_found", message: 'no layer "sky"; there is RGB' }],
    [() => decode(sunset, { maxPixels: 100 }), { code: "limit" }],
    [() => decode(sunset, { type: "uint" }), { code: "argument", message: /not stored as uint/ }],
    [() => decode(sunset, { type: "half", overflow: "error" }), { code: "overflow" }],
    [() => encode(pattern(2, 2, 3), { compression: "zstd" }), { code: "unsupported" }],
    [() => encode(pattern(2, 2, 3), { compression: "lzw" }), { name: "TypeError", message: /one of .*zip, piz/ }],
    [() => encode({ ...pattern(2, 2, 3), width: 3 }), { message: /not 12 for 3 x 2 x 3/ }],
    [() => encode(pattern(2, 2, 5)), { message: "channelNames: expected 5 strings" }],
    [() => encode(pattern(2, 2, 3), { attributes: { a: { type: "int", value: 1.5 } } }), { message: /is no int/ }],
    // @ts-expect-error 8-bit pixels are not linear light
    [() => tonemap({ ...pattern(1, 1, 4), data: new Uint8ClampedArray(4) }), { message: /not Uint8ClampedArray/ }],
    // @ts-expect-error it takes no paths
    [() => decode("image.exr"), { name: "TypeError", message: "expected the bytes of a file, not String" }],
];

test("bad input rejects with its cause, and the next call works", async () => {
    const wanted = await decode(sunset);
    for (const [call, error] of failures) {
        await assert.rejects(call, error, String(call));
        assert.deepEqual((await decode(sunset)).data, wanted.data);
    }
    await assert.rejects(decode(new Uint8Array(9)), HexrError);
});

test("an interrupted file can be read in part", async () => {
    const cut = sunset.subarray(0, -9000);
    const { data } = await decode(cut, { allowPartial: true, ...quiet });
    assert.deepEqual(data.subarray(0, 9999), (await decode(sunset)).data.subarray(0, 9999));
    assert.deepEqual([data.at(-1), (await inspect(cut, quiet)).complete], [0, false]);
});

test("memory does not grow from call to call", async (context) => {
    await assert.rejects(encode(pattern(1, 1, 1), { compression: "lzw" })); // ends the instance
    const made = context.mock.method(WebAssembly, "Instance");
    const image = pattern(64, 48, 4);
    /** The next free address shows a leak of any size, long before the memory has to grow. */
    const round = async () => {
        const file = await encode(image, { compression: "dwaa", attributes: { views: ["a"] } });
        await Promise.all([decode(file, { layer: "R" }), tonemap(file), tonemap(image), inspect(file)]);
        await assert.rejects(decode(file.fill(7, 2000, 2100).subarray(0, 2100)));
        const { memory, malloc, free } = /** @type {any} */ (made.mock.calls[0].result).exports;
        const address = malloc(4 << 20);
        free(address);
        return [memory.buffer.byteLength, address];
    };
    await round();
    const early = await round();
    for (let i = 0; i < 50; i++) {
        await round();
    }
    assert.deepEqual(await round(), early);
    assert.equal(made.mock.callCount(), 1);
});
