/** The WebSocket to the node, which reconnects by itself. */

const RETRY_MS = 1500;
const PATIENCE_MS = 12_000;

/** Fires `strips` and `state` with the node's messages, `lost`, and `refused` for a bad token. */
export class Link extends EventTarget {
  #token = "";
  #socket = null;
  #attempt = null; // Aborting it silences all that belongs to the present connection.
  #retry = 0;
  #nextId = 0;
  #replies = new Map();

  async open(token) {
    this.close();
    this.#token = token;
    const { signal } = (this.#attempt = new AbortController());
    // A header cannot carry other characters, and no token has them.
    if (/[^!-~]/.test(token)) return this.#fire("refused");
    const timer = setTimeout(() => signal.aborted || this.#lose(), PATIENCE_MS);
    try {
      // A browser does not say why a WebSocket failed, so try the token over HTTP first.
      const response = await this.fetch("api/strips", { signal });
      if (response.status === 401) this.#fire("refused");
      else if (response.ok) this.#listen(signal);
      else this.#lose();
    } catch {
      if (!signal.aborted) this.#lose();
    } finally {
      clearTimeout(timer);
    }
  }

  close() {
    clearTimeout(this.#retry);
    this.#attempt?.abort();
    this.#socket?.close();
    this.#socket = null;
    const error = { message: "The node does not answer." };
    for (const settle of this.#replies.values()) settle({ error });
  }

  /** Send a request; resolve with the reply, or reject with the node's reason. */
  async ask(request) {
    if (this.#socket?.readyState !== WebSocket.OPEN) throw new Error("The node does not answer.");
    const id = this.#nextId++;
    const timer = setTimeout(() => this.#lose(), PATIENCE_MS);
    this.#socket.send(JSON.stringify({ ...request, id }));
    const reply = await new Promise((resolve) => this.#replies.set(id, resolve));
    clearTimeout(timer);
    this.#replies.delete(id);
    if (reply.error) throw new Error(reply.error.message);
    return reply;
  }

  /** Make an HTTP request that carries the token. */
  fetch(path, options = {}) {
    const bearer = this.#token ? { Authorization: `Bearer ${this.#token}` } : {};
    return fetch(path, { ...options, headers: { ...options.headers, ...bearer } });
  }

  /** Resolve with the response to a GET, or reject with the node's reason. */
  async get(path) {
    const response = await this.fetch(path);
    if (!response.ok) throw new Error((await response.json()).error.message);
    return response;
  }

  #listen(signal) {
    const url = new URL("api/ws", location.href);
    url.protocol = url.protocol.replace("http", "ws");
    this.#socket = new WebSocket(url, this.#token ? ["sk6812", `bearer.${this.#token}`] : []);
    this.#socket.addEventListener("close", () => this.#lose(), { signal });
    this.#socket.addEventListener("message", ({ data }) => this.#take(JSON.parse(data)), { signal });
  }

  #take(message) {
    if (message.type === "reply") this.#replies.get(message.id)?.(message);
    else this.#fire(message.type, message);
  }

  #lose() {
    this.close();
    this.#fire("lost");
    this.#retry = setTimeout(() => this.open(this.#token), RETRY_MS);
  }

  #fire(type, detail) {
    this.dispatchEvent(new CustomEvent(type, { detail }));
  }
}
