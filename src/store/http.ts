/** One GET, through redirects and the environment's proxy. */
import { Agent, type Dispatcher, ProxyAgent, request } from "undici";
import { VERSION } from "../generated/version.js";

const MOST_REDIRECTS = 10;

function variable(name: string): string | undefined {
  return process.env[name] || process.env[name.toLowerCase()];
}

function proxyFor({ protocol, hostname, host }: URL): string | undefined {
  const exempt = (variable("NO_PROXY") ?? "").split(/[\s,]+/).map((entry) => entry.replace(/^\*?\./, "").toLowerCase());
  if (exempt.some((entry) => entry === "*" || entry === host || (entry && `.${hostname}`.endsWith(`.${entry}`))))
    return undefined;
  const proxy = variable(protocol === "https:" ? "HTTPS_PROXY" : "HTTP_PROXY");
  return proxy && (proxy.includes("://") ? proxy : `http://${proxy}`);
}

export interface Response {
  readonly status: number;
  readonly body: AsyncIterable<Uint8Array>;
  header(name: string): string | undefined;
}

/** The connection closes when `use` ends. */
export async function get<T>(
  address: string,
  from: number,
  signal: AbortSignal,
  use: (response: Response) => Promise<T>,
): Promise<T> {
  // Zenodo may refuse a default user agent.
  const headers = {
    "user-agent": `gwsur/${VERSION}`,
    "accept-encoding": "identity",
    ...(from > 0 && { range: `bytes=${from}-` }),
  };
  let url = new URL(address);
  for (let redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
    const proxy = proxyFor(url);
    const dispatcher: Dispatcher = proxy ? new ProxyAgent(proxy) : new Agent();
    // A request that is still connecting does not hear its signal.
    const stop = (): Promise<void> => dispatcher.destroy(signal.reason);
    signal.addEventListener("abort", stop);
    try {
      const {
        statusCode: status,
        headers: replied,
        body,
      } = await request(url, { dispatcher, headers, signal, headersTimeout: 0, bodyTimeout: 0 });
      body.on("error", () => {});
      const header = (name: string): string | undefined => [replied[name]].flat()[0];
      const location = header("location");
      if (!(location && [301, 302, 303, 307, 308].includes(status))) return await use({ status, body, header });
      url = new URL(location, url);
    } finally {
      signal.removeEventListener("abort", stop);
      await dispatcher.destroy();
    }
  }
  throw Object.assign(new Error(`more than ${MOST_REDIRECTS} redirects`), { code: "ELOOP" });
}

/** In milliseconds, from seconds or a date. */
export function retryAfter({ header }: Response): number | undefined {
  const value = header("retry-after");
  const delay = value && (/^\d+$/.test(value.trim()) ? 1000 * Number(value) : Date.parse(value) - Date.now());
  return typeof delay === "number" && delay >= 0 ? delay : undefined;
}
