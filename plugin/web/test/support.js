/** Images for the tests, the native command, and a browser. */
import { execFileSync } from "node:child_process";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { fileURLToPath } from "node:url";

import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../../..", import.meta.url));
export const sunset = readFileSync(join(root, "samples/sunset.exr"));

const releasedFolder = join(root, "tests/compatibility/files");

/** The paths of the files that releases wrote, or those of one kind, such as "chroma". */
export function released(kind = "") {
    return readdirSync(releasedFolder).filter((name) => name.includes(`-${kind}`) && name.endsWith(".exr"))
        .map((name) => join(releasedFolder, name));
}

/**
 * Runs the command that `scripts/check-web` has built, and gives its output.
 * @param {string[]} args
 * @param {Uint8Array} [input]
 */
export function command(args, input) {
    return execFileSync(process.env.HEXR ?? join(root, "build/bin/hexr"), args,
        { input, stdio: "pipe", maxBuffer: 1 << 30 });
}

/**
 * A slope with a ripple, in values that half holds exactly.
 * @param {number} width
 * @param {number} height
 * @param {number} channels
 */
export function pattern(width, height, channels) {
    const data = Float32Array.from({ length: width * height * channels }, (_, i) => {
        const [x, y] = [Math.floor(i / channels) % width, Math.floor(i / channels / width)];
        return (x + 3 * y + 150 * (i % channels) + (x * y) % 7) % 2048 / 512;
    });
    return { width, height, channels, data };
}

/** @param {Uint8Array} bytes */
export function bufferOf(bytes) {
    return new Uint8Array(bytes).buffer;
}

/** CHROMIUM names a browser that is not on the PATH. */
export function launch() {
    const found = (process.env.PATH ?? "").split(delimiter).map((folder) => join(folder, "chromium"));
    return chromium.launch({
        executablePath: process.env.CHROMIUM ?? found.find((path) => existsSync(path)),
        args: ["--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
            "--disable-component-update", "--disable-sync"],
    });
}

/**
 * Keeps a picture of the page in the folder that SCREENSHOTS names, if it names one.
 * @param {import("playwright-core").Page} page
 * @param {string} name
 */
export async function screenshot(page, name) {
    if (process.env.SCREENSHOTS) {
        await page.screenshot({ path: join(process.env.SCREENSHOTS, `${name}.png`) });
    }
}
