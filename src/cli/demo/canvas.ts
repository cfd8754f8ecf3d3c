/** How far a point lies outside a shape, in pixels; negative inside. */
export type Shape = (x: number, y: number) => number;

export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

/** Red, green and blue pixels, on which shapes are painted with smooth edges. Colours are 0xRRGGBB. */
export class Canvas {
  readonly pixels: Buffer;

  constructor(
    readonly width: number,
    readonly height: number,
    background: number,
  ) {
    this.pixels = Buffer.alloc(width * height * 3, background.toString(16).padStart(6, "0"), "hex");
  }

  /** Paints the part of the shape that lies in the box. */
  fill(colour: number, box: Box, shape: Shape = () => -1): void {
    const { pixels, width, height } = this;
    const [left, right] = [Math.max(0, Math.floor(box.left)), Math.min(width, box.right)];
    const bottom = Math.min(height, box.bottom);
    for (let y = Math.max(0, Math.floor(box.top)); y < bottom; y++) {
      for (let x = left; x < right; x++) {
        const cover = Math.min(1, 0.5 - shape(x + 0.5, y + 0.5));
        if (cover <= 0) continue;
        const at = (y * width + x) * 3;
        pixels[at] = mix(pixels[at] ?? 0, colour >> 16, cover);
        pixels[at + 1] = mix(pixels[at + 1] ?? 0, (colour >> 8) & 255, cover);
        pixels[at + 2] = mix(pixels[at + 2] ?? 0, colour & 255, cover);
      }
    }
  }
}

export function disc(centreX: number, centreY: number, radius: number): Shape {
  return (x, y) => Math.sqrt((x - centreX) * (x - centreX) + (y - centreY) * (y - centreY)) - radius;
}

function mix(under: number, over: number, cover: number): number {
  return under + (over - under) * cover + 0.5;
}
