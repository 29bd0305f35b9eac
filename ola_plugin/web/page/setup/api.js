/** The node's editing API. */

/** @import { Link } from "../link.js" */
/** @import { Description, Info, Setting, Table } from "./types.js" */

import { element } from "../dom.js";
import { confirmed, notice } from "./widgets.js";

const PATIENCE_MS = 60_000;
const STALE_TRIES = 3;

/** The node's reason for turning a request down. */
export class Refusal extends Error {
  /** @param {{code: string, message: string, key?: string | null}} error */
  constructor({ code, message, key }) {
    super(message);
    this.code = code;
    this.key = key;
  }
}

export class NodeApi {
  name = "";
  editable = false;
  /** @type {Table[]} The strips of the node's file, as last read. */
  strips = [];
  /** @type {Description} */
  description = { strip: [], chips: {}, outputs: [], header: [] };

  /** @param {Link} link */
  constructor(link) {
    this.link = link;
  }

  async load() {
    const paths = ["strips", "config", ...(this.description.strip.length ? [] : ["settings"])];
    const [{ node }, config, description] = await Promise.all(
      paths.map((path) => this.call("GET", path)),
    );
    this.name = node.name;
    this.editable = node.edit;
    this.strips = config.strip;
    this.description = description ?? this.description;
  }

  /**
   * Return the settings of a strip, or of one of its tables.
   * @param {string} [table]
   * @returns {Setting[]}
   */
  settings(table) {
    const found = this.description.strip.find(({ key }) => key === table);
    return (found?.item ?? found)?.fields ?? this.description.strip;
  }

  /**
   * Save what `edit` makes of the strips as they are now, so that no one else's change is undone.
   * @param {(strips: Table[]) => Table[]} edit
   */
  async change(edit) {
    for (let tries = 1; ; tries++) {
      const { revision, strip: before } = await this.call("GET", "config");
      this.strips = before;
      const strip = edit(before);
      if (JSON.stringify(strip) === JSON.stringify(before)) return;
      try {
        this.strips = (await this.call("PUT", "config", { revision, strip })).strip;
        return;
      } catch (error) {
        if (!(error instanceof Refusal && error.code === "stale" && tries < STALE_TRIES))
          throw error;
      }
    }
  }

  /**
   * @param {string} id
   * @param {Table} [command] Without one, the strip is only asked for its info.
   * @returns {Promise<Info>}
   */
  async strip(id, command) {
    return (await this.call(command ? "POST" : "GET", `strips/${encodeURIComponent(id)}`, command))
      .info;
  }

  /**
   * Send a file or JSON, asking for the token if the node wants it. Return the answer, or throw.
   * @param {string} method
   * @param {string} path
   * @param {Blob | object} [content]
   * @returns {Promise<any>}
   */
  async call(method, path, content) {
    const body = content instanceof Blob ? content : JSON.stringify(content);
    for (let asked = false; ; asked = true) {
      const answer = await this.link
        .fetch(`api/${path}`, { method, body, signal: AbortSignal.timeout(PATIENCE_MS) })
        .then((response) => response.json())
        .catch(() => ({
          error: {
            code: "lost",
            message: "The node does not answer. Check that it runs, and try again.",
          },
        }));
      if (!answer.error) return answer;
      if (answer.error.code !== "needs_token" || !(await this.#askForToken(asked)))
        throw new Refusal(answer.error);
    }
  }

  /** @param {boolean} again */
  async #askForToken(again) {
    const pattern = "\\s*[!-~]+\\s*";
    const input = element("input", {
      type: "password",
      ariaLabel: "Token",
      required: true,
      pattern,
      autocomplete: "off",
    });
    const given = await confirmed("Changes need the node's token", "Continue", [
      element(
        "p",
        {},
        "Run ",
        element("code", {}, "sudo sk6812 token"),
        " on the node and paste what it prints.",
      ),
      input,
      notice(again ? "The node refuses that token." : ""),
    ]);
    if (given) await this.link.open(input.value.trim());
    return given;
  }
}
