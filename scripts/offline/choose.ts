// Prints the flags that replace `@std` with local adapters, or nothing when JSR answers.

const PROBE_MILLISECONDS = 1000;

async function registryAnswers(): Promise<boolean> {
  try {
    const response = await fetch("https://jsr.io/@std/assert/meta.json", {
      method: "HEAD",
      signal: AbortSignal.timeout(PROBE_MILLISECONDS),
    });
    return response.ok;
  } catch {
    return false;
  }
}

const requested = Deno.env.get("FERMIKIT_OFFLINE") === "1";
if (requested || !await registryAnswers()) {
  if (!requested) {
    console.error("JSR does not answer: using the adapters in scripts/offline for @std");
  }
  console.log("--import-map=scripts/offline/import_map.json");
}
// A name look-up that is still pending would keep the process alive.
Deno.exit(0);
