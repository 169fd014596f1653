/** The command's KTX2 files, through readers that others wrote: ktx-parse, and three.js in Chromium. */
import assert from "node:assert/strict";
import test from "node:test";
import { fileURLToPath } from "node:url";

import * as ktx from "ktx-parse";
import { DataUtils } from "three";

import { serve } from "../dist/viewer/serve.js";
import { command, launch, pattern } from "./support.js";

/**
 * Converts RGB pixels, whose rows run from the top down.
 * @param {{ width: number, height: number, data: Float32Array }} image
 * @param {string[]} options
 */
function toKtx2({ width, height, data }, options) {
    const rows = Array.from({ length: height }, (_, y) => new Uint8Array(data.buffer, y * width * 12, width * 12));
    const pfm = Buffer.concat([Buffer.from(`PF ${width} ${height} -1\n`), ...rows.reverse()]);
    return new Uint8Array(command(["convert", "-", "-o", "-", "--format", "ktx2", ...options], pfm));
}

/** Each pixel holds its own direction, by OpenEXR's axes and scaled to go from 0 to 1. */
function panoramaOfDirections(width = 256, height = 128) {
    const data = Float32Array.from({ length: width * height * 3 }, (_, i) => {
        const longitude = Math.PI * (1 - 2 * (Math.floor(i / 3) % width + 0.5) / width);
        const latitude = Math.PI * (0.5 - (Math.floor(i / 3 / width) + 0.5) / height);
        const flat = Math.cos(latitude);
        return 0.5 + [flat * Math.sin(longitude), Math.sin(latitude), flat * Math.cos(longitude)][i % 3] / 2;
    });
    return { width, height, data };
}

test("ktx-parse finds a texture's description, levels and texels", () => {
    const image = pattern(37, 20, 3);
    const file = ktx.read(toKtx2(image, ["--mipmap", "--colorspace", "acescg"]));
    assert.deepEqual([file.vkFormat, file.typeSize, file.pixelWidth, file.pixelHeight, file.faceCount],
        [ktx.VK_FORMAT_R16G16B16A16_SFLOAT, 2, 37, 20, 1]);
    assert.deepEqual(file.levels.map((level) => level.levelData.length / 8), [740, 180, 45, 8, 2, 1]);
    assert.deepEqual([file.keyValue.KTXorientation, file.keyValue.KTXswizzle], ["rd", "rgb1"]);
    const { colorPrimaries, transferFunction, samples } = file.dataFormatDescriptor[0];
    assert.deepEqual([colorPrimaries, transferFunction], [ktx.KHR_DF_PRIMARIES_ACESCC, ktx.KHR_DF_TRANSFER_LINEAR]);
    assert.deepEqual(samples.map((sample) => [sample.bitOffset, sample.bitLength, sample.channelType]),
        [[0, 15, 0xC0], [16, 15, 0xC1], [32, 15, 0xC2], [48, 15, 0xCF]]);
    const texels = Array.from(new Uint16Array(file.levels[0].levelData.slice().buffer), DataUtils.fromHalfFloat);
    assert.deepEqual(texels.filter((_, i) => i % 4 < 3), [...image.data]);
});

/**
 * Runs in the page. Shows the cube as a sky in six directions, and gives the largest difference between a pixel
 * and the direction that it looks in.
 * @param {number[]} bytes
 */
async function worstOfSky(bytes) {
    const THREE = await import("three");
    const { KTX2Loader } = await import("three/addons/loaders/KTX2Loader.js");
    const side = 32;
    const renderer = new THREE.WebGLRenderer();
    const url = URL.createObjectURL(new Blob([new Uint8Array(bytes)]));
    const { mipmaps } = await new KTX2Loader().detectSupport(renderer).loadAsync(url);

    // KTX2Loader leaves the six faces of an uncompressed level in one array.
    const faces = [0, 1, 2, 3, 4, 5].map((face) => ({
        width: mipmaps[0].width,
        height: mipmaps[0].height,
        mipmaps: mipmaps.map(({ data, width, height }) =>
            ({ data: data.subarray(face * data.length / 6, (face + 1) * data.length / 6), width, height })),
    }));
    const scene = new THREE.Scene();
    scene.background = new THREE.CompressedCubeTexture(/** @type {never} */ (faces),
        /** @type {never} */ (THREE.RGBAFormat), THREE.HalfFloatType);
    scene.background.needsUpdate = true;

    const target = new THREE.WebGLRenderTarget(side, side);
    const camera = new THREE.PerspectiveCamera(100);
    const pixels = new Uint8Array(side * side * 4);
    let worst = 0;
    renderer.setRenderTarget(target);
    for (const [x, y, z] of [[1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]]) {
        camera.lookAt(x, y, z);
        renderer.render(scene, camera);
        renderer.readRenderTargetPixels(target, 0, 0, side, side, pixels);
        for (let i = 0; i < side * side; i++) {
            const seen = new THREE.Vector3().fromArray(pixels, 4 * i).divideScalar(127.5).subScalar(1);
            const [across, up] = [i % side, Math.floor(i / side)].map((place) => (2 * place + 1) / side - 1);
            worst = Math.max(worst, seen.distanceTo(new THREE.Vector3(across, up, 0).unproject(camera).normalize()));
        }
    }
    return worst;
}

test("three.js shows a cube with no face mirrored or turned", async (t) => {
    const { server, url } = await serve(fileURLToPath(new URL("..", import.meta.url)));
    const browser = await launch();
    t.after(() => Promise.all([browser.close(), server.close()]));
    const page = await browser.newPage();
    await page.goto(`${url}test/textures.html`);
    for (const compression of ["none", "zstd"]) {
        const file = toKtx2(panoramaOfDirections(),
            ["--envmap", "cube", "--size", "32", "--mipmap", "--compression", compression]);
        const worst = await page.evaluate(worstOfSky, [...file]);
        assert.ok(worst < 0.05, `a pixel is ${worst} off its direction`);
    }
});
