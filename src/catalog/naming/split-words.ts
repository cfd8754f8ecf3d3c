/** Latin letters that Unicode does not decompose into a plain letter and an accent. */
const plainLetters = new Map(
  Object.entries({
    ...{ ß: "ss", æ: "ae", œ: "oe", ø: "o", đ: "d", ð: "d", þ: "th", ł: "l", ħ: "h", ı: "i" },
    ...{ ẞ: "SS", Æ: "AE", Œ: "OE", Ø: "O", Đ: "D", Ð: "D", Þ: "TH", Ł: "L", Ħ: "H" },
  }),
);

/** Most names are like this, and a large schema has thousands, so they take a short cut. */
export const snakeCase = /^[a-z0-9]+(?:_[a-z0-9]+)*$/;

const separator = /[^\p{L}\p{M}\p{N}]+/u;
const letterWithMarks = /[\p{L}\p{N}]\p{M}*|\p{M}+/gu;
const plain = /^[A-Za-z0-9]+$/;

// An acronym ends before the capital that starts a word (HTTPServer), but keeps its plural (UserIDs).
const caseChange = /(?<=[\p{Ll}\p{N}]\p{M}*)(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})(?!\p{Lu}s(?!\p{Ll}))/u;

/** A name's words as they are written, in any script. */
export function writtenWords(name: string): string[] {
  return name
    .split(separator)
    .flatMap((part) => part.split(caseChange))
    .filter((word) => word !== "");
}

function codePoints(text: string): string[] {
  return Array.from(text, (character) => `u${(character.codePointAt(0) ?? 0).toString(16).padStart(4, "0")}`);
}

function foldLetter(letter: string): string {
  const bare = letter.normalize("NFKD").replace(/\p{M}/gu, "");
  if (plain.test(bare)) return bare;
  return plainLetters.get(bare) ?? ` ${codePoints(letter).join(" ")} `;
}

function foldWord(word: string): string[] {
  if (plain.test(word)) return [word];
  return word.normalize("NFC").replace(letterWithMarks, foldLetter).trim().split(/ +/);
}

/** At least one word, each of ASCII letters and digits in the case in which it was written. */
export function foldedWords(name: string): string[] {
  const words = writtenWords(name).flatMap(foldWord);
  if (words.length > 0) return words;
  return name === "" ? ["empty"] : codePoints(name);
}

/** At least one word, each of lower-case ASCII letters and digits. */
export function splitWords(name: string): string[] {
  if (snakeCase.test(name)) return name.split("_");
  return foldedWords(name).map((word) => word.toLowerCase());
}
