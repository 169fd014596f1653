/** HexrLoader's parse() beside EXRLoader's, in Node. */
import assert from "node:assert/strict";
import test from "node:test";

import { encode } from "hexr";
import { HexrLoader } from "hexr/three";
import { FloatType, HalfFloatType, RedFormat, RGBAFormat, RGFormat } from "three";
import { EXRLoader } from "three/addons/loaders/EXRLoader.js";

import { bufferOf, pattern } from "./support.js";

for (const channels of [1, 3, 4]) {
    for (const stored of /** @type {const} */ (["half", "float"])) {
        test(`gives EXRLoader's texture for ${channels} channels of ${stored}`, async () => {
            const image = pattern(37, 45, channels);
            const file = bufferOf(await encode({ ...image, data: image.data.map((x) => x / 3) }, { type: stored }));
            for (const type of [HalfFloatType, FloatType]) {
                for (const format of [RGBAFormat, RGFormat, RedFormat]) {
                    const ours = new HexrLoader().setDataType(type).setOutputFormat(format).parse(file);
                    const theirs = new EXRLoader().setDataType(type).setOutputFormat(format).parse(file);
                    assert.deepEqual({ ...ours, header: null }, { ...theirs, header: null });
                }
            }
        });
    }
}

test("EXRLoader opens the DWA files that hexr writes, also where a chunk has few coefficients", async () => {
    const image = pattern(64, 40, 3);
    const data = image.data.map((_, i) => 1 + Math.floor(i / 3) % 64 / 64);
    for (const compression of /** @type {const} */ (["dwaa", "dwab"])) {
        const file = bufferOf(await encode({ ...image, data }, { compression }));
        assert.ok(file.byteLength < data.length);
        const theirs = new EXRLoader().setDataType(FloatType).parse(file).data;
        assert.ok(theirs && data.every((x, i) => Math.abs(theirs[Math.floor(i / 3) * 4 + i % 3] - x) < 0.02));
    }
});

test("has EXRLoader's defaults, and finds layers that it cannot", async () => {
    const channelNames = ["Combined.R", "Combined.G", "Combined.B", "mist.Y"];
    const data = new Float32Array([1, 2, 4, 0.5]);
    const file = bufferOf(await encode({ width: 1, height: 1, channels: 4, channelNames, data }));
    const loader = new HexrLoader();
    assert.deepEqual([loader.type, loader.outputFormat], [new EXRLoader().type, new EXRLoader().outputFormat]);
    assert.deepEqual([...loader.parse(file).data], [0x3C00, 0x4000, 0x4400, 0x3C00]);
    const mist = await loader.setLayer("mist").setPart(0).setDataType(FloatType).parseAsync(file);
    assert.deepEqual([...mist.data, mist.header.compression], [0.5, 0.5, 0.5, 1, "zip"]);
});
