/** Zooming and panning a canvas inside the element around it. */

const LEAST_SCALE = 1 / 64;
const MOST_SCALE = 256;

export class Stage {
    private x = 0;
    private y = 0;
    private scale = 1; // CSS pixels to one of the picture's
    private fitting = true;
    /** Its place is exact, while that of a wheel's event is rounded. */
    private pointer: PointerEvent | undefined;

    constructor(
        private readonly frame: HTMLElement, private readonly canvas: HTMLCanvasElement,
        private readonly label: HTMLElement,
    ) {
        frame.addEventListener("wheel", (event) => {
            event.preventDefault();
            const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : 30);
            this.zoom(2 ** (-pixels / 300), ...this.within(this.pointer ?? event));
        }, { passive: false });
        frame.addEventListener("pointermove", (event) => this.pointer = event);
        frame.addEventListener("pointerleave", () => this.pointer = undefined);
        canvas.addEventListener("pointerdown", (down) => this.drag(down));
        new ResizeObserver(() => this.refit()).observe(frame);
    }

    private within({ clientX, clientY }: MouseEvent): [number, number] {
        const { left, top } = this.frame.getBoundingClientRect();
        return [clientX - left, clientY - top];
    }

    private drag(down: PointerEvent): void {
        const [x, y] = [this.x - down.clientX, this.y - down.clientY];
        this.canvas.setPointerCapture(down.pointerId);
        this.canvas.onpointermove = (move) => {
            this.fitting = false;
            this.place(x + move.clientX, y + move.clientY, this.scale);
        };
        this.canvas.onlostpointercapture = () => this.canvas.onpointermove = null;
    }

    private place(x: number, y: number, scale: number): void {
        [this.x, this.y, this.scale] = [x, y, scale];
        this.canvas.style.transform = `translate(${Math.round(x)}px, ${Math.round(y)}px) scale(${scale})`;
        this.canvas.classList.toggle("enlarged", scale * devicePixelRatio >= 2);
        this.label.textContent = this.canvas.hidden ? "" : `${Math.round(scale * devicePixelRatio * 100)}%`;
    }

    /** Keeps the point x, y of the frame, by default its centre, where it is. */
    zoom(factor: number, x = this.frame.clientWidth / 2, y = this.frame.clientHeight / 2): void {
        const scale = Math.min(Math.max(this.scale * factor, LEAST_SCALE), MOST_SCALE);
        const growth = scale / this.scale;
        this.fitting = false;
        this.place(x - (x - this.x) * growth, y - (y - this.y) * growth, scale);
    }

    actualSize(): void {
        this.zoom(1 / devicePixelRatio / this.scale);
    }

    fit(): void {
        this.fitting = true;
        this.refit();
    }

    /** Fits the picture again, unless the person has moved it. */
    refit(): void {
        const { clientWidth, clientHeight } = this.frame;
        const { width, height } = this.canvas;
        const scale = Math.min(clientWidth / width, clientHeight / height, MOST_SCALE);
        if (this.fitting && scale > 0) {
            this.place((clientWidth - width * scale) / 2, (clientHeight - height * scale) / 2, scale);
        }
    }

    /** Where the pointer is, from 0 to 1 across the picture and down it. */
    locate(): [number, number] {
        const event = this.pointer ?? { clientX: NaN, clientY: NaN };
        const { left, top, width, height } = this.canvas.getBoundingClientRect();
        return [(event.clientX - left) / width, (event.clientY - top) / height];
    }
}
