/** One GET, through redirects and the environment's proxy. */
import { unescape as decode } from "node:querystring";
import { Agent, type buildConnector, type Dispatcher, ProxyAgent } from "undici";
import { VERSION } from "../../generated/version.js";

const MOST_REDIRECTS = 10;
/** Node gives each of a host's addresses 250 ms, which is less than a round trip to Zenodo from much of the world. */
const CONNECT = { autoSelectFamilyAttemptTimeout: 3000 } as buildConnector.BuildOptions;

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

interface Route {
  dispatcher: Dispatcher;
  origin: string;
  path: string;
  headers?: Record<string, string>;
}

function routeTo(url: URL): Route {
  const proxy = proxyFor(url);
  const direct = { origin: url.origin, path: url.pathname + url.search };
  if (proxy && url.protocol === "https:")
    return { ...direct, dispatcher: new ProxyAgent({ uri: proxy, proxyTls: CONNECT }) };
  const dispatcher = new Agent({ connect: CONNECT });
  if (!proxy) return { ...direct, dispatcher };
  // Most proxies tunnel only to port 443, so plain HTTP asks the proxy itself for the whole URL (RFC 9112, 3.2.2).
  const { origin, username, password } = new URL(proxy);
  const login = Buffer.from(decode(`${username}:${password}`)).toString("base64");
  const headers = { host: url.host, ...(username && { "proxy-authorization": `Basic ${login}` }) };
  return { dispatcher, origin, path: direct.origin + direct.path, headers };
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
    const { dispatcher, ...route } = routeTo(url);
    // A request that is still connecting does not hear its signal.
    const stop = (): Promise<void> => dispatcher.destroy(signal.reason);
    signal.addEventListener("abort", stop);
    try {
      const {
        statusCode: status,
        headers: replied,
        body,
      } = await dispatcher.request({
        ...route,
        method: "GET",
        headers: { ...headers, ...route.headers },
        signal,
        headersTimeout: 0,
        bodyTimeout: 0,
      });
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
