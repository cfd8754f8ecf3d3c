import { contestants } from "../contestants/contestants.js";

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export const whole = (value) => (Number.isNaN(value) ? "n/a" : Math.round(value).toLocaleString("en-US"));
export const capitalised = (word) => word[0].toUpperCase() + word.slice(1);

/** The results whose engine, part, contestant or workload are as `wanted`. */
export function select(run, wanted) {
  return run.rates.filter((result) => Object.entries(wanted).every(([key, value]) => result[key] === value));
}

/** Sums up the rounds of one result. Undefined if the run left it out. */
export function summarise(run, wanted) {
  const [result] = select(run, wanted);
  if (!result) return undefined;
  const rates = result.rounds.map(({ rate }) => rate);
  return {
    rate: median(rates),
    least: Math.min(...rates),
    most: Math.max(...rates),
    p99: median(result.rounds.map(({ p99 }) => p99)),
  };
}

export function peakMegabytes(results) {
  return Math.max(...results.flatMap(({ rounds }) => rounds.map(({ megabytes }) => megabytes)));
}

export function bestPeer(run, wanted) {
  return contestants
    .filter(({ peerPackage }) => peerPackage)
    .map(({ name, title }) => ({ title, ...summarise(run, { ...wanted, contestant: name }) }))
    .filter(({ rate }) => rate !== undefined)
    .sort((a, b) => b.rate - a.rate)[0];
}
