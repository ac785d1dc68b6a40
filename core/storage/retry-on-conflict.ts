import { VersionConflict } from "./storage.ts";

/**
 * Runs `work`, and runs it again if it throws `VersionConflict` because an object changed while it was being used.
 * The conflict of the last attempt is thrown.
 */
export async function retryOnConflict<Result>(
  work: (isLastAttempt: boolean) => Promise<Result>,
  maxAttempts: number = 4,
): Promise<Result> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work(attempt === maxAttempts);
    } catch (error) {
      if (!(error instanceof VersionConflict) || attempt === maxAttempts) throw error;
    }
  }
}
