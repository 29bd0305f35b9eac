/** A light's live pixels or its strip's state, over Home Assistant's WebSocket. */

import { fromBase64 } from "../core/www/base64.js";

const RETRY_MS = 3000;

class Stream {
  #type;
  #onFrame;
  #connection = null;
  #entity = null;
  #session = null;

  /** `onFrame` gets what `read` makes of each event, or null when there is none to be had. */
  constructor(type, onFrame) {
    this.#type = type;
    this.#onFrame = onFrame;
  }

  /** Stream this entity and no other; null streams nothing. */
  follow(connection, entity) {
    if (connection === this.#connection && entity === this.#entity) return;
    this.#close();
    this.#connection = connection;
    this.#entity = entity;
    if (entity) this.#open();
  }

  #open() {
    const connection = this.#connection;
    const session = (this.#session = { lost: false });
    const lose = () => {
      if (session !== this.#session || session.lost) return;
      session.lost = true;
      this.#onFrame(null);
      session.retry = setTimeout(() => {
        this.#close();
        this.#open();
      }, RETRY_MS);
    };
    const receive = (event) => {
      if (session === this.#session) this.#onFrame(this.read(event, connection, lose));
    };
    connection.addEventListener("disconnected", lose);
    session.forget = () => connection.removeEventListener("disconnected", lose);

    // The connection's own resubscribing tries once, before a restarted integration has loaded.
    session.subscribed = connection.subscribeMessage(
      receive,
      { type: this.#type, entity_id: this.#entity },
      { resubscribe: false },
    );
    session.subscribed.catch(lose);
  }

  #close() {
    const session = this.#session;
    if (!session) return;
    this.#session = null;
    clearTimeout(session.retry);
    session.forget();
    // A new connection numbers its subscriptions afresh: the old number may be someone else's.
    if (!session.lost) session.subscribed.then((unsubscribe) => unsubscribe()).catch(() => {});
  }
}

export class PixelStream extends Stream {
  constructor(onFrame) {
    super("sk6812/subscribe_pixels", onFrame);
  }

  read({ subscription, pixels, ...status }, connection, lose) {
    connection.sendMessagePromise({ type: "sk6812/acknowledge_pixels", subscription }).catch(lose);
    return pixels ? { ...status, pixels: fromBase64(pixels) } : null;
  }
}

export class StripStream extends Stream {
  #known = {};

  constructor(onChange) {
    super("sk6812/subscribe_strip", onChange);
  }

  /** An event holds only what has changed. */
  read(event) {
    this.#known = { ...this.#known, ...event };
    return this.#known.state ? this.#known : null;
  }
}
