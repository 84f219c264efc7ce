let last: number | undefined;

/**
 * Lets the event loop run now and then. Files are read and written by synchronous calls, which are
 * the fastest, but signal handlers and timers must still get their turn.
 */
export async function breathe(): Promise<void> {
  last ??= performance.now();
  if (performance.now() - last < 100) return;
  await new Promise((resolve) => setTimeout(resolve, 0));
  last = performance.now();
}
