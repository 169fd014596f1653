/** What `npm pack` gives, installed elsewhere: in Node, in TypeScript, in Chromium and in a worker. */
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { copyFileSync, mkdtempSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import test, { after } from "node:test";

import { decode } from "hexr";

import { serve } from "../dist/viewer/serve.js";
import { launch, root, screenshot, sunset } from "./support.js";

const source = join(root, "plugin/web");
const folder = mkdtempSync(join(tmpdir(), "hexr-"));

/** @param {string[]} words */
function run(...words) {
    return execFileSync(words[0], words.slice(1), { cwd: folder, encoding: "utf8", stdio: "pipe" }).trim();
}

const archive = join(folder, run("npm", "pack", "--ignore-scripts", source));
writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
run("npm", "install", "--offline", "--no-audit", archive);
for (const name of ["three", "@types"]) {
    symlinkSync(join(source, "node_modules", name), join(folder, "node_modules", name));
}
symlinkSync(join(root, "samples"), join(folder, "samples"));
copyFileSync(join(source, "test/loader.html"), join(folder, "index.html"));

const [site, otherSite, browser] = await Promise.all([serve(folder), serve(folder), launch()]);
otherSite.server.prependListener("request", (_, response) => response.setHeader("Access-Control-Allow-Origin", "*"));
after(async () => {
    await browser.close();
    [site, otherSite].forEach(({ server }) => server.close());
    rmSync(folder, { recursive: true });
});

async function openPage() {
    const page = await browser.newPage({ viewport: { width: 1000, height: 290 } });
    await page.goto(site.url);
    return page;
}

test("is at most 200 kB, and has the library's version", () => {
    assert.ok(statSync(archive).size <= 200_000, `${statSync(archive).size} bytes`);
    const header = readFileSync(join(root, "lib/include/hexr/base.h"), "utf8");
    const version = [...header.matchAll(/#define HEXR_VERSION_\w+ (\d+)/g)].map((match) => match[1]).join(".");
    assert.ok(archive.endsWith(`hexr-${version}.tgz`));
});

test("the examples in the docs have the right types, and those for Node run", () => {
    const examples = ["README.md", "docs/web.md"].flatMap(
        (page) => [...readFileSync(join(root, page), "utf8").matchAll(/^```js\n(.*?)^```/gms)]);
    assert.ok(examples.length > 2);
    const names = examples.map(([, code], i) => {
        writeFileSync(join(folder, `example${i}.ts`), code);
        if (code.includes('"node:')) {
            run("node", "--input-type=module", "--eval", code);
        }
        return `example${i}.ts`;
    });
    run(join(source, "node_modules/.bin/tsc"), "--noEmit", "--strict", "--skipLibCheck", "--module", "nodenext",
        "--types", "node", ...names);
});

test("decodes in a page and in a worker", async () => {
    const page = await openPage();
    const script = `import { decode } from "${site.url}node_modules/hexr/dist/src/index.js";
        const { data } = await decode(await (await fetch("${site.url}samples/sunset.exr")).blob());
        export const sum = data.reduce((a, b) => a + b);
        globalThis.document || postMessage(sum);`;
    const sums = await page.evaluate(async (code) => {
        const url = URL.createObjectURL(new Blob([code], { type: "text/javascript" }));
        const worker = new Worker(url, { type: "module" });
        const inWorker = await new Promise((resolve) => worker.onmessage = ({ data }) => resolve(data));
        return [(await import(url)).sum, inWorker];
    }, script);
    const wanted = (await decode(sunset)).data.reduce((a, b) => a + b);
    assert.deepEqual(sums, [wanted, wanted]);
});

test("HexrLoader draws what EXRLoader draws", async () => {
    const page = await openPage();
    const [ours, theirs] = await page.evaluate(async () => {
        const THREE = await import("three");
        const { HexrLoader } = await import("hexr/three");
        const { EXRLoader } = await import("three/addons/loaders/EXRLoader.js");
        const results = [];
        for (const Loader of [HexrLoader, EXRLoader]) {
            const texture = await new Loader().setPath("samples/").loadAsync("sunset.exr");
            const renderer = new THREE.WebGLRenderer();
            renderer.setSize(480, 270);
            Object.assign(document.body.appendChild(renderer.domElement).style, { float: "left", marginRight: "8px" });
            renderer.render(Object.assign(new THREE.Scene(), { background: texture }), new THREE.PerspectiveCamera());
            const settings = Object.entries(texture).filter(([key, item]) => key !== "uuid" && item !== Object(item));
            results.push({ settings, drawn: renderer.domElement.toDataURL() });
        }
        return results;
    });
    await screenshot(page, "loaders");
    assert.ok(ours.drawn.length > 50_000, "the picture is not blank");
    assert.deepEqual(ours, theirs);
});

/**
 * Loads two good files and a bad one, and tells what happened, in order.
 * @param {import("playwright-core").Page} page
 * @param {string} from
 */
function loadSeveral(page, from) {
    return page.evaluate(async (module) => {
        const { LoadingManager, FloatType } = await import("three");
        const { HexrLoader } = await import(module);
        /** @type {string[]} */
        const events = [];
        await new Promise((resolve) => {
            const manager = new LoadingManager(() => resolve(undefined), undefined, (url) => events.push(url));
            const loader = new HexrLoader(manager).setDataType(FloatType);
            for (const url of ["samples/sunset.exr", "samples/sunset.exr?again", "index.html"]) {
                loader.load(url,
                    (/** @type {import("three").DataTexture} */ texture) => events.push(`${texture.width}`),
                    undefined, (/** @type {import("hexr").HexrError} */ error) => events.push(error.code));
            }
        });
        return events.sort();
    }, from);
}

for (const [where, from] of [["its own site", "hexr/three"],
    ["another site", `${otherSite.url}node_modules/hexr/dist/src/three.js`]]) {
    test(`HexrLoader from ${where} decodes in workers, and the manager waits for them`, async () => {
        const page = await openPage();
        /** @type {string[]} */
        const warnings = [];
        page.on("console", (message) => warnings.push(message.text()));
        assert.deepEqual(await loadSeveral(page, from), ["480", "480", "format", "index.html"]);
        assert.ok(page.workers().length > 0);
        assert.deepEqual(warnings, []);
    });
}

test("HexrLoader works where workers are forbidden", async () => {
    writeFileSync(join(folder, "strict.html"), readFileSync(join(folder, "index.html"), "utf8").replace(
        "<title>", `<meta http-equiv="Content-Security-Policy" content="worker-src 'none'"><title>`));
    const page = await browser.newPage();
    await page.goto(`${site.url}strict.html`);
    assert.deepEqual(await loadSeveral(page, "hexr/three"), ["480", "480", "format", "index.html"]);
    assert.equal(page.workers().length, 0);
});
