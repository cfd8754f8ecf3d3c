// SQL expressions over the row number `n`. They give the same seeded values on both engines.
const seed = 20_261;
const prime = 2_147_483_647;
const words = `Amber Broken City Dancing Echo Falling Golden Harbour Island January Kingdom Lonely Midnight
  Northern Ocean Paper Quiet River Silver Thunder Under Velvet Winter Yellow Zero Morning Shadow Summer
  Electric Stone Garden Fire`.split(/\s+/);
const wordWidth = 8;
const paddedWords = words.map((word) => word.padEnd(wordWidth)).join("");

/** A whole number from 1 to `most`. Each `stream` is a sequence of its own. */
export function upTo(most, stream) {
  const mixed = `((n * ${1_103_515_245 + stream * 7919} + ${seed}) % ${prime})`;
  return `cast(${mixed} * ${mixed} % ${prime} % ${most} + 1 as integer)`;
}

export function phrase(length, stream) {
  return Array.from({ length }, (_, index) => {
    const start = `(${upTo(words.length, stream * 10 + index)} - 1) * ${wordWidth} + 1`;
    return `rtrim(substr('${paddedWords}', ${start}, ${wordWidth}))`;
  }).join(" || ' ' || ");
}

/** Spreads `count` rows evenly over their parents, in order. */
export function inTurn(count, parents) {
  return `(n - 1) * ${parents} / ${count} + 1`;
}
