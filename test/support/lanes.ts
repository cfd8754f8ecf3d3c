import { engines } from "./engines.js";

/** Any plugin turns the direct lane off. */
export const lanes = [
  { lane: "direct", config: {} },
  { lane: "Yoga", config: { plugins: [{}] } },
];

export const enginesAndLanes = engines.flatMap((engine) =>
  lanes.map((lane) => ({ engine, name: engine.name, ...lane })),
);
