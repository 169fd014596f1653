/** The viewer page: opening a file, and showing it as the controls say. */
import type { Decoded, Description, Layer, Picture } from "../src/index.js";
import { describe } from "./header.js";
import { Stage } from "./stage.js";
import type { Calls, Options, Reply } from "./worker.js";

/** The file that is open, and what has been read of the layer that is shown. */
interface View {
    file: File;
    description: Description;
    /** Undefined until hexr has picked the beauty layer. */
    layer?: Layer;
    picture?: Picture;
    samples?: Decoded;
}

function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
    return document.getElementById(id) as Kind;
}

const canvas = byId<HTMLCanvasElement>("canvas");
const layers = byId<HTMLSelectElement>("layer");
const exposure = byId<HTMLInputElement>("exposure");
const chooser = byId<HTMLInputElement>("file");
const stage = new Stage(byId("stage"), canvas, byId("zoom"));
const worker = new Worker(new URL("./worker.js", import.meta.url), { type: "module" });

let view: View | undefined;
/** What is to happen next. A newer wish replaces one that has not been started. */
const wishes: { file?: File; picture?: boolean; metered?: boolean } = {};
let working = false;

function ask<Name extends keyof Calls>(
    name: Name, file: File, options: Options, warnings: string[] = [],
): Promise<Awaited<ReturnType<Calls[Name]>>> {
    const { port1, port2 } = new MessageChannel();
    worker.postMessage([name, file, { allowPartial: true, ...options }], [port2]);
    return new Promise((resolve, reject) => {
        port1.onmessage = ({ data }: MessageEvent<Reply>) => {
            port1.close();
            if ("error" in data) {
                reject(new Error(`${file.name}: ${data.error}`));
            } else {
                warnings.push(...data.warnings);
                resolve(data.result as Awaited<ReturnType<Calls[Name]>>);
            }
        };
    });
}

function say(lines: string[], className = ""): void {
    Object.assign(byId("message"), { textContent: lines.join("\n"), hidden: !lines.length, className });
}

function showStops(): void {
    const stops = exposure.valueAsNumber;
    byId("stops").textContent = `${stops < 0 ? "" : "+"}${stops.toFixed(1)}`;
}

function showValues(): void {
    const { picture, samples } = view ?? {};
    let text = "";
    const [u, v] = stage.locate();
    if (picture && samples && u >= 0 && u < 1 && v >= 0 && v < 1) {
        const all = samples.dataWindow;
        const shown = byId<HTMLSelectElement>("window").value === "data" ? all : picture.displayWindow;
        const x = shown.x + Math.floor(u * shown.width);
        const y = shown.y + Math.floor(v * shown.height);
        const inside = x >= all.x && x < all.x + all.width && y >= all.y && y < all.y + all.height;
        const first = ((y - all.y) * all.width + x - all.x) * samples.channels;
        const values = samples.channelNames.map((name, i) => {
            const value = samples.data[first + i];
            const digits = samples.data instanceof Uint32Array ? 10 : 7;
            return `${name.split(".").at(-1)} ${Number(value.toPrecision(digits))}`;
        });
        text = [`x ${x}`, `y ${y}`, ...inside ? values : ["outside the data window"]].join("   ");
    }
    byId("values").textContent = text;
}

async function open(file: File): Promise<void> {
    const description = await ask("inspect", file, {});
    const { parts } = description;
    view = { file, description };
    layers.replaceChildren();
    for (const { name, part } of description.layers) {
        layers.add(new Option(parts.length > 1 ? `${parts[part].name}: ${name}` : name));
    }
    byId("header").replaceChildren(...describe(file.name, description));
    document.title = `${file.name} – hexr`;
    byId("header").hidden = byId<HTMLFieldSetElement>("controls").disabled = false;
    byId("invitation").hidden = true;
    exposure.value = "0";
    stage.fit();
    wishes.picture = true;
}

async function draw(self: View, metered: boolean): Promise<void> {
    const choices = ["curve", "background", "window"].map((id) => [id, byId<HTMLSelectElement>(id).value]);
    const warnings = self.description.complete ? [] : ["The file was interrupted; what it lacks is shown as zero"];
    const options = {
        ...Object.fromEntries(choices) as Options, layer: self.layer?.name, part: self.layer?.part,
        exposure: metered ? "auto" as const : exposure.valueAsNumber,
    };
    const picture = await ask("tonemap", self.file, options, warnings).catch((error: unknown) => {
        self.picture = undefined; // the canvas has some other layer or file
        throw error;
    });
    self.picture = picture;
    Object.assign(canvas, { width: picture.width, height: picture.height });
    canvas.getContext("2d")?.putImageData(new ImageData(picture.data, picture.width), 0, 0);
    if (self.layer === undefined) {
        layers.selectedIndex = self.description.layers.findIndex(
            ({ name, part }) => name === picture.layer.name && part === picture.layer.part);
    }
    if (metered) {
        exposure.valueAsNumber = picture.exposure;
    }
    for (const id of ["curve", "exposure", "auto"]) {
        byId<HTMLInputElement>(id).disabled = picture.layer.kind !== "color";
    }
    if (picture.nonFinitePixels > 0 && picture.layer.kind === "color") {
        warnings.push(`${picture.nonFinitePixels} pixels have NaN or infinity; false colour marks them`);
    }
    say(warnings);
}

async function readSamples(self: View, { name, part, channels }: Layer): Promise<void> {
    const ids = self.description.parts[part].channels.every(
        (each) => each.type === "uint" || !channels.includes(each.name));
    self.samples = await ask("decode", self.file, { layer: name, part, type: ids ? "uint" : "float" });
}

/** Does the most urgent thing there is to do, or returns false. */
async function step(): Promise<boolean> {
    const { file, picture, metered = false } = wishes;
    wishes.file = wishes.picture = wishes.metered = undefined;
    if (file) {
        await open(file);
    } else if (view && picture) {
        await draw(view, metered);
    } else if (view?.picture && !view.samples) {
        await readSamples(view, view.picture.layer);
    } else {
        return false;
    }
    return true;
}

async function wish(wanted: typeof wishes): Promise<void> {
    Object.assign(wishes, wanted);
    if (working) {
        return;
    }
    document.body.ariaBusy = `${working = true}`;
    for (let more = true; more;) {
        more = await step().catch((error: Error) => {
            say([error.message], "error");
            return Boolean(wishes.file ?? wishes.picture);
        });
        if (view?.picture && view.samples && !sameLayer(view.picture.layer, view.samples.layer)) {
            view.samples = undefined;
        }
        canvas.hidden = byId<HTMLButtonElement>("save").disabled = !view?.picture;
        stage.refit();
        showStops();
        showValues();
    }
    document.body.ariaBusy = `${working = false}`;
}

function sameLayer(a: Layer, b: Layer): boolean {
    return a.name === b.name && a.part === b.part;
}

function save({ file, layer }: View): void {
    canvas.toBlob((png) => {
        if (png === null) {
            say(["The picture is too large for this browser to save"], "error");
            return;
        }
        const download = `${file.name.replace(/\.[^.]*$/, "")}${layer ? `.${layer.name}` : ""}.png`;
        const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(png), download });
        link.click();
        setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
    });
}

worker.onerror = () => say(["The page's worker could not be started"], "error");
byId("open").onclick = () => chooser.click();
chooser.onchange = () => {
    void wish({ file: chooser.files?.[0] });
    chooser.value = ""; // so that the same file can be opened again, once it has changed
};
byId("controls").oninput = (event) => {
    if (view && event.target === layers) {
        view.layer = view.description.layers[layers.selectedIndex];
    }
    showStops();
    void wish({ picture: true });
};
byId("auto").onclick = () => void wish({ picture: true, metered: true });
byId("fit").onclick = () => stage.fit();
byId("actual").onclick = () => stage.actualSize();
byId("save").onclick = () => view && save(view);
for (const type of ["pointermove", "wheel", "pointerleave"] as const) {
    byId("stage").addEventListener(type, showValues);
}
for (const type of ["dragover", "dragleave", "drop"] as const) {
    addEventListener(type, (event) => {
        event.preventDefault();
        document.body.classList.toggle("dropping", type === "dragover");
        if (type === "drop") {
            void wish({ file: event.dataTransfer?.files[0] });
        }
    });
}
addEventListener("keydown", (event) => {
    const actions: Record<string, (() => void) | undefined> = {
        "f": () => stage.fit(), "1": () => stage.actualSize(),
        "+": () => stage.zoom(2), "=": () => stage.zoom(2), "-": () => stage.zoom(0.5),
    };
    if (!event.ctrlKey && !event.metaKey && !event.altKey && !(event.target instanceof HTMLSelectElement)) {
        actions[event.key.toLowerCase()]?.();
    }
});
