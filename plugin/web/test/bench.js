/**
 * Times HexrLoader's parse() beside EXRLoader's, in Node, with the default half-float RGBA texture.
 * Usage: node bench.js IMAGE.exr...
 * The two take turns on each image's beauty layer, stored as half; the best time of each counts.
 */
import { readFileSync } from "node:fs";

import { decode, encode } from "hexr";
import { HexrLoader } from "hexr/three";
import { EXRLoader } from "three/addons/loaders/EXRLoader.js";

const rounds = Number(process.env.ROUNDS ?? 5);
const images = await Promise.all(process.argv.slice(2).map(
    (path) => decode(readFileSync(path), { type: "half", onWarning: () => undefined })));

console.log("| | HexrLoader, ms | EXRLoader, ms | ratio |\n|---|---|---|---|");
for (const compression of ["zip", "piz", "dwaa"]) {
    const totals = [0, 0];
    for (const { width, height, channels, data } of images) {
        const { buffer } = await encode({ width, height, channels, data }, { compression });
        const best = [Infinity, Infinity];
        for (let round = 0; round < rounds; round++) {
            [new HexrLoader(), new EXRLoader()].forEach((loader, i) => {
                const start = performance.now();
                loader.parse(buffer);
                best[i] = Math.min(best[i], performance.now() - start);
            });
        }
        best.forEach((time, i) => totals[i] += time);
    }
    const figures = [...totals, totals[1] / totals[0]].map((figure) => figure.toFixed(1));
    console.log(`| ${[compression, ...figures].join(" | ")} |`);
}
