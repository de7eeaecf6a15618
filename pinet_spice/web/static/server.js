const GONE =
  "The workbench does not answer. Start it again with pinet-spice serve, and open its new address.";

async function call(path, method, body) {
  try {
    const reply = await fetch(path, { method, body });
    return reply.ok ? await reply.json() : { error: await reply.text() };
  } catch {
    return { error: GONE };
  }
}

export const loadForm = () => call("form", "GET");
export const preview = (asked, isUpper) =>
  call(isUpper ? "preview/upper" : "preview", "POST", JSON.stringify(asked));
export const upload = (file) => call(`uploads?name=${encodeURIComponent(file.name)}`, "POST", file);
export const keep = (job) => call(`jobs/${job}/keep`, "POST");

/** Runs to its end, or is cancelled on the server once `isWanted` says no. */
export async function solve(asked, isWanted, onProgress) {
  const { job, ...refusal } = await call("jobs", "POST", JSON.stringify(asked));
  if (!job) return refusal;
  while (isWanted()) {
    const reply = await call(`jobs/${job}`, "GET");
    if (!("progress" in reply)) return { job, ...reply };
    if (isWanted()) onProgress(reply.progress);
  }
  await call(`jobs/${job}`, "DELETE");
  return { cancelled: true };
}
