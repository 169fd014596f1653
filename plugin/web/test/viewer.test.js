/** The viewer page, as a person uses it in Chromium. */
import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import test, { after } from "node:test";

import { decode, encode, tonemap } from "hexr";

import { serve } from "../dist/viewer/serve.js";
import { command, launch, pattern, released, root, screenshot, sunset } from "./support.js";

const [{ server, url }, browser] = await Promise.all([serve(join(root, "plugin/web/dist")), launch()]);
/** @type {string[]} */
const requests = [];
server.on("request", (request) => requests.push(`${request.method} ${request.url}`));
const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
/** @type {Error[]} */
const errors = [];
page.on("pageerror", (error) => errors.push(error));
await page.goto(url);
await screenshot(page, "empty");
after(async () => {
    await browser.close();
    server.close();
});

function settled() {
    return page.locator("body[aria-busy=false]").waitFor();
}

/**
 * @param {string} name
 * @param {Uint8Array} bytes
 */
async function drop(name, bytes) {
    const dataTransfer = await page.evaluateHandle(([fileName, text]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0))], fileName));
        return transfer;
    }, [name, Buffer.from(bytes).toString("base64")]);
    await page.dispatchEvent("#stage", "drop", { dataTransfer });
    await settled();
}

async function shown() {
    await settled();
    return new Uint8ClampedArray(Buffer.from(await page.locator("canvas").evaluate((element) => {
        const canvas = /** @type {HTMLCanvasElement} */ (element);
        const pixels = canvas.getContext("2d")?.getImageData(0, 0, canvas.width, canvas.height).data ?? [];
        return btoa(Array.from(pixels, (code) => String.fromCharCode(code)).join(""));
    }), "base64"));
}

/** Moves the pointer to a place from 0 to 1 across and down, and reads the status line. */
async function valuesAt(u = 0, v = 0) {
    const box = await page.locator("canvas").boundingBox();
    assert.ok(box);
    await page.mouse.move(box.x + u * box.width, box.y + v * box.height);
    return (await page.textContent("#values"))?.split("   ");
}

test("shows a dropped file, under the curve and the exposure that are set", async () => {
    await drop("sunset.exr", sunset);
    assert.deepEqual(await shown(), (await tonemap(sunset)).data);
    assert.match(await page.innerText("#header"), /sunset.exr[^]*480 × 270[^]*zip[^]*float/);
    await valuesAt(0.5, 0.5);
    await screenshot(page, "sunset");
    await page.selectOption("#curve", "agx");
    await page.fill("#exposure", "-1.5");
    assert.deepEqual(await shown(), (await tonemap(sunset, { curve: "agx", exposure: -1.5 })).data);
    await page.click("#auto");
    const metered = await tonemap(sunset, { curve: "agx", exposure: "auto" });
    assert.deepEqual(await shown(), metered.data);
    assert.ok(Math.abs(Number(await page.textContent("#stops")) - metered.exposure) <= 0.051);
});

test("zooms about the pointer, pans, and tells the values under it", async () => {
    await drop("sunset.exr", sunset);
    const before = await valuesAt(300.5 / 480, 100.5 / 270);
    const stored = (await decode(sunset)).data.subarray((100 * 480 + 300) * 3);
    assert.deepEqual(before, ["x 300", "y 100", ...[..."RGB"].map((c, i) => `${c} ${+stored[i].toPrecision(7)}`)]);
    await page.mouse.wheel(0, -900);
    await page.locator("#zoom", { hasText: /^1[56]\d\d%/ }).waitFor();
    assert.deepEqual((await page.textContent("#values"))?.split("   "), before);
    await screenshot(page, "zoomed");
    await page.mouse.down();
    await page.mouse.move(100, 500);
    await page.mouse.up();
    await page.mouse.move(101, 500);
    assert.deepEqual((await page.textContent("#values"))?.split("   "), before);
    await page.click("#actual");
    assert.equal((await page.locator("canvas").boundingBox())?.width, 480);
});

test("saves what it shows as a PNG", async () => {
    await drop("sunset.exr", sunset);
    await page.selectOption("#curve", "aces");
    await settled();
    const [download] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
    assert.equal(download.suggestedFilename(), "sunset.png");
    const saved = await decode(command(["convert", await download.path(), "-o", "-", "--colorspace", "data"]),
        { channels: 4 });
    assert.deepEqual(Uint8ClampedArray.from(saved.data, (value) => value * 255), await shown());
});

test("lists layers and starts at the beauty; text from the file stays text", async () => {
    const markup = '<img src=x onerror="document.title=1">';
    const channelNames = [`${markup}.Y`, "Combined.R", "Combined.G", "Combined.B", "Depth.Z"];
    const file = await encode({ ...pattern(96, 54, 5), channelNames }, { attributes: { [markup]: markup } });
    await page.setInputFiles("#file", { name: `${markup}.exr`, mimeType: "image/x-exr", buffer: Buffer.from(file) });
    await page.locator("h1", { hasText: markup }).waitFor();
    await settled();
    assert.equal(await page.inputValue("#layer"), "Combined");
    assert.ok((await page.innerText("#header")).includes(`${markup}\n${markup}`));
    await page.selectOption("#layer", "Depth");
    assert.deepEqual(await shown(), (await tonemap(file, { layer: "Depth" })).data);
    assert.deepEqual(await valuesAt(0.5 / 96, 0.5 / 54), ["x 0", "y 0", `Z ${600 / 512}`]);
    await screenshot(page, "layers");
    assert.equal(await page.locator("img").count(), 0);
});

test("shows every layer of a file with deep and flat parts", async () => {
    await drop("parts.exr", readFileSync(released("deep_and_flat_parts")[0]));
    assert.ok(await page.locator("#layer option").count() > 2);
    for (let index = 0; index < await page.locator("#layer option").count(); index++) {
        await page.selectOption("#layer", { index });
        await settled();
        assert.ok(await page.isVisible("canvas") && !await page.isVisible("#message.error"));
    }
    await screenshot(page, "parts");
});

test("says why a file is refused, and shows what an interrupted one has", async () => {
    await drop("notes.txt", Buffer.from("These are not pixels."));
    assert.match(await page.innerText("#message.error"), /^notes.txt: not an OpenEXR/);
    await screenshot(page, "refused");
    await drop("cut.exr", sunset.subarray(0, sunset.length / 2));
    assert.match(await page.innerText("#message"), /incomplete|interrupted|missing/);
    assert.ok(await page.isVisible("canvas"));
    await screenshot(page, "interrupted");
});

test("asked its server only for itself, and threw nothing", () => {
    assert.deepEqual(requests.filter((each) => !/^GET \/((src|viewer)\/\w+\.(js|css|wasm))?$/.test(each)), []);
    assert.deepEqual(errors, []);
});
