import { setTimeout as sleep } from "node:timers/promises";

/** Ends a wait that would otherwise hang. Nothing is meant to come near it. */
export const deadlineMs = 1000 * Number(process.env.E2E_DEADLINE ?? 120);

/** Waits for a condition that Playwright cannot wait for by itself. */
export async function until(what: string, reached: () => unknown): Promise<void> {
  const deadline = Date.now() + deadlineMs;
  while (!(await reached())) {
    if (Date.now() > deadline) {
      throw new Error(`waited in vain for ${what}`);
    }
    await sleep(100);
  }
}
