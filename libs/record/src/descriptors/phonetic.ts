// Stored indexes hold these codes: a change to the algorithm means rebuilding them.

/** Applied in order. */
const spellings: readonly (readonly [RegExp, string])[] = [
  [/^(?:[GKP](?=N)|W(?=R)|P(?=S))/, ""],
  [/PH/g, "F"],
  [/SCH/g, "S"],
  [/C(?=[EIY])/g, "S"],
  [/X/g, "KS"],
  [/(?<=.)H/g, ""],
];

/** The letters of a class sound alike, and the first stands for all. */
const soundClasses = ["AEIOUY", "PB", "FVW", "KCGQ", "SZ", "TD", "NM"];
const sounds = new Map(
  soundClasses.flatMap((letters) => [...letters].map((letter) => [letter, letters.charAt(0)])),
);

export const phoneticSourceBytes = 20;

/** Upper-case ASCII letters; none for a text without Latin letters. */
export function phoneticCode(text: string): string {
  let letters = text
    .normalize("NFD")
    .toUpperCase()
    .replace(/[ÆØŒ]/g, "A")
    .replace(/[^A-Z]/g, "");
  for (const [pattern, replacement] of spellings) letters = letters.replace(pattern, replacement);
  let code = "";
  let previous = "";
  for (const letter of letters) {
    const sound = sounds.get(letter) ?? letter;
    if (sound !== previous && (sound !== "A" || code === "")) code += sound;
    previous = sound;
  }
  return code;
}
