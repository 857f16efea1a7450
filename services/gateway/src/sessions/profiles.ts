import type { ClientNames } from "@inverta/api/call/v1/direct_call";
import type { ClientProfile, RetryRule } from "@inverta/catalog";

/** ADATCP has no job name, so there the user's stands for it. */
export function jobOf({ kind, job, user }: ClientNames): string {
  return kind === "ADATCP" ? user : job;
}

/** An exact name comes first, and then the pattern with the most letters. `*` is one character, or at the end the rest. */
export function profileFor(profiles: readonly ClientProfile[], job: string): ClientProfile | undefined {
  const matches = (pattern: string): boolean => {
    const isOpen = pattern.endsWith("*");
    const fixed = isOpen ? pattern.slice(0, -1) : pattern;
    const fits = isOpen ? job.length >= fixed.length : job.length === fixed.length;
    return fits && fixed.split("").every((letter, index) => letter === "*" || letter === job[index]);
  };
  const rank = (pattern: string): number =>
    pattern === job ? Number.MAX_SAFE_INTEGER : pattern.replaceAll("*", "").length;
  return profiles.filter((profile) => matches(profile.job)).sort((a, b) => rank(b.job) - rank(a.job))[0];
}

interface Attempt {
  database: number;
  file: number;
  response: number;
  subcode: number;
}

export function retryRuleFor(
  rules: readonly RetryRule[],
  { database, file, response, subcode }: Attempt,
): RetryRule | undefined {
  return rules.find(
    (rule) =>
      rule.response === response &&
      (rule.subcode ?? subcode) === subcode &&
      (rule.database || database) === database &&
      (rule.file || file) === file,
  );
}
