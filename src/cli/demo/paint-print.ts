import { type Box, Canvas, disc, type Shape } from "./canvas.js";
import { encodePng } from "./encode-png.js";
import { cycle, type Random } from "./random.js";

type Painter = (canvas: Canvas, inks: readonly number[], random: Random) => void;

const [width, height, margin] = [300, 390, 15];
const paper = 0xfaf6ee;
const frame: Box = { left: margin, top: margin, right: width - margin, bottom: height - margin };

/** Each runs from light to dark. */
const palettes = [
  [0xfbe3c4, 0xf4a65c, 0xe2674a, 0x9c3d54, 0x3b2a4d],
  [0xdff0ea, 0xf2c14e, 0x5fb0a5, 0x2a7483, 0x17384d],
  [0xf3ead3, 0xe0a458, 0x9aab76, 0x52785a, 0x27413a],
  [0xfde4e1, 0xf59b8f, 0xc96a9a, 0x62569e, 0x27285c],
  [0xe6eef7, 0xf08a5d, 0x8fb4dc, 0x3f6cb0, 0x1b2c56],
  [0xf6e7d7, 0xe8b658, 0xcf7a4d, 0x8a4a35, 0x33282a],
  [0xeef1df, 0xef7b6b, 0x7cc2b0, 0x44809a, 0x2e3450],
];

const hills: Painter = (canvas, inks, random) => {
  canvas.fill(
    cycle(inks, 1),
    frame,
    disc(random.between(80, 220), random.between(95, 150), random.between(34, 58)),
  );
  for (const [index, ink] of inks.slice(2).entries()) {
    const [level, rise] = [195 + index * 58, random.between(14, 30)];
    const [span, shift] = [random.between(38, 70), random.between(0, 7)];
    const ridge = Array.from({ length: width }, (_, x) => level + rise * Math.sin(x / span + shift));
    canvas.fill(ink, { ...frame, top: level - rise - 1 }, (x, y) => (ridge[Math.floor(x)] ?? 0) - y);
  }
};

const tiles: Painter = (canvas, inks, random) => {
  const side = 90;
  for (let top = margin; top < frame.bottom; top += side) {
    for (let left = margin; left < frame.right; left += side) {
      const box = { left, top, right: left + side, bottom: top + side };
      const ground = random.whole(0, 4);
      const shape = random.chance(0.25)
        ? disc(left + side / 2, top + side / 2, side / 3)
        : disc(random.pick([left, box.right]), random.pick([top, box.bottom]), side);
      canvas.fill(cycle(inks, ground), box);
      canvas.fill(cycle(inks, ground + random.whole(1, 4)), box, shape);
    }
  }
};

const arches: Painter = (canvas, inks, random) => {
  const [middle, spring, step] = [width / 2, random.between(195, 240), random.between(18, 24)];
  canvas.fill(
    cycle(inks, 1),
    frame,
    disc(random.pick([66, 234]), random.between(58, 72), random.between(18, 27)),
  );
  for (const [index, ink] of inks.toReversed().entries()) {
    const radius = 112 - index * step;
    const round = disc(middle, spring, radius);
    const arch: Shape = (x, y) => round(x, Math.min(y, spring));
    canvas.fill(ink, { ...frame, top: spring - radius - 1 }, arch);
  }
};

const orbits: Painter = (canvas, inks, random) => {
  const [centreX, centreY] = [random.between(110, 190), random.between(150, 240)];
  canvas.fill(cycle(inks, 4), frame);
  canvas.fill(cycle(inks, 1), frame, disc(centreX, centreY, random.between(26, 42)));
  for (const radius of [66, 102, 138]) {
    const path = disc(centreX, centreY, radius);
    canvas.fill(cycle(inks, 3), frame, (x, y) => Math.abs(path(x, y)) - 1.2);
    const angle = random.between(0, 2 * Math.PI);
    const moon = disc(
      centreX + radius * Math.cos(angle),
      centreY + radius * Math.sin(angle),
      random.between(8, 18),
    );
    canvas.fill(cycle(inks, random.pick([0, 2])), frame, moon);
  }
};

const painters = { hills, tiles, arches, orbits };

export type Motif = keyof typeof painters;

/** An abstract print, as a PNG file. */
export function paintPrint(motif: Motif, palette: number, random: Random): Buffer {
  const inks = cycle(palettes, palette);
  const canvas = new Canvas(width, height, paper);
  canvas.fill(cycle(inks, 0), frame);
  painters[motif](canvas, inks, random);
  return encodePng(canvas);
}
