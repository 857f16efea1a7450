// Links get into terminals, screenshots and browser histories, so one holds a pass in place of the platform's token.
// Only the console takes a pass, and only until it expires.
import { createHmac, timingSafeEqual } from "node:crypto";

export const PASS_HOURS = 12;

export function issuePass(platformToken: string, nowMs = Date.now()): string {
  return passUntil(platformToken, Math.floor(nowMs / 1000) + PASS_HOURS * 3600);
}

export function isPass(token: string): boolean {
  return token.startsWith("pass_");
}

export function isValidPass(pass: string, platformToken: string): boolean {
  const endSeconds = Number(pass.split("_")[1]);
  const [given, expected] = [Buffer.from(pass), Buffer.from(passUntil(platformToken, endSeconds))];
  return (
    given.length === expected.length && timingSafeEqual(given, expected) && Date.now() < endSeconds * 1000
  );
}

function passUntil(platformToken: string, endSeconds: number): string {
  const signature = createHmac("sha256", platformToken).update(`console pass ${endSeconds}`).digest("hex");
  return `pass_${endSeconds}_${signature.slice(0, 32)}`;
}
