/** A light's live pixels, over Home Assistant's WebSocket. */

const RETRY_MS = 3000;

export class PixelStream {
  #onFrame;
  #connection = null;
  #entity = null;
  #session = null;

  /** `onFrame` gets each frame, or null when there is none to be had. */
  constructor(onFrame) {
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
    const receive = ({ subscription, pixels, ...status }) => {
      if (session !== this.#session) return;
      connection.sendMessagePromise({ type: "sk6812/acknowledge_pixels", subscription }).catch(lose);
      const bytes = pixels && Uint8Array.from(atob(pixels), (letter) => letter.charCodeAt(0));
      this.#onFrame(bytes ? { ...status, pixels: bytes } : null);
    };
    connection.addEventListener("disconnected", lose);
    session.forget = () => connection.removeEventListener("disconnected", lose);

    // The connection's own resubscribing tries once, before a restarted integration has loaded.
    session.subscribed = connection.subscribeMessage(
      receive,
      { type: "sk6812/subscribe_pixels", entity_id: this.#entity },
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
