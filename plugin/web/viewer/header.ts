/** A file's headers as elements. What comes from the file only ever becomes text nodes. */
import type { Attribute, Box, Description, Part } from "../src/index.js";

const MOST_CHARACTERS = 2000;

function element<Tag extends keyof HTMLElementTagNameMap>(
    tag: Tag, ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
    const made = document.createElement(tag);
    made.append(...children);
    return made;
}

function boxText({ x, y, width, height }: Box): string {
    return `${width} × ${height}${x || y ? ` at ${x}, ${y}` : ""}`;
}

function valueText({ type, value }: Attribute): string {
    return value === null ? type
        : value instanceof Uint8Array ? `${type}, ${value.length} bytes`
        : Array.isArray(value) ? value.join(", ") : `${value}`;
}

function facts(part: Part): [string, string][] {
    const storage = part.tile ? `tiles of ${part.tile.width} × ${part.tile.height}` : "scanlines";
    return [
        ["Data window", boxText(part.dataWindow)],
        ["Display window", boxText(part.displayWindow)],
        ["Compression", part.compression],
        ["Storage", `${part.deep ? "deep " : ""}${storage}${part.levels > 1 ? `, ${part.levels} levels` : ""}`],
        ["Colour space", part.colorSpace ?? "its own primaries"],
    ];
}

function list(rows: [string, string][]): HTMLElement {
    const made = element("dl");
    for (const [name, text] of rows) {
        const shown = text.length > MOST_CHARACTERS ? `${text.slice(0, MOST_CHARACTERS)}…` : text;
        made.append(element("dt", name), element("dd", shown));
    }
    return made;
}

function section(title: string, open: boolean, ...children: Node[]): HTMLElement {
    return Object.assign(element("details", element("summary", title), ...children), { open });
}

export function describe(name: string, { parts }: Description): HTMLElement[] {
    return [element("h1", name), ...parts.map((part, index) => section(
        parts.length > 1 ? `Part ${index}: ${part.name}` : "Image", index === 0,
        list(facts(part)),
        section(`Channels (${part.channels.length})`, part.channels.length <= 8,
            list(part.channels.map((channel) => [channel.name, channel.type]))),
        section("Attributes", true,
            list(Object.entries(part.attributes).map(([key, each]) => [key, valueText(each)]))),
    ))];
}
