import { expected } from "../value-error.js";
import type { Point } from "../value-type.js";
import { type Codec, order } from "./codec.js";
import { floatCodec } from "./float.js";
import { readJson } from "./json.js";

const float = { kind: "Float" } as const;

function parse(wire: unknown): Point {
  if (typeof wire === "object" && wire && "x" in wire && "y" in wire && Object.keys(wire).length === 2) {
    return { x: floatCodec.parse(wire.x, float), y: floatCodec.parse(wire.y, float) };
  }
  throw expected('a point such as {"x": 1.5, "y": 2}', wire);
}

export const pointCodec: Codec<Point> = {
  parse,
  parseText(text) {
    const trimmed = text.trim();
    if (trimmed.startsWith("{")) return parse(readJson(trimmed));
    const [x, y, surplus] = trimmed.replace(/^\((.*)\)$/s, "$1").split(",", 3);
    if (!x || !y || surplus !== undefined) throw expected('a point such as "(1.5,2)"', text);
    return { x: floatCodec.parseText(x, float), y: floatCodec.parseText(y, float) };
  },
  format: ({ x, y }) => `(${floatCodec.format(x, float)},${floatCodec.format(y, float)})`,
  compare: (a, b) => order(a.x, b.x) || order(a.y, b.y),
};
