// Messages to Python. Each is numbered, and sent again with every later one until it is handled.

import { element } from "./dom.js";

/** @import {Message, Page} from "./types.js" */

export class Outbox {
  /** @param {number} handled */
  constructor(handled) {
    this.lastId = handled;
    /** @type {(Message & {id: number})[]} */
    this.waiting = [];
    /** @type {Set<number>} */
    this.wantedFiles = new Set();
    /** @type {(messages: Message[]) => void} */
    this.post = () => {};
  }

  /** @param {Message} message */
  send(message) {
    this.waiting.push({ ...message, id: ++this.lastId });
    if (message.kind === "download") this.wantedFiles.add(this.lastId);
    this.post([...this.waiting]);
  }

  /** Takes a page's receipts and files, and says whether it has every edit. @param {Page} page */
  receive(page) {
    this.lastId = Math.max(this.lastId, page.handled);
    this.waiting = this.waiting.filter(({ id }) => id > page.handled);
    const isCurrent = this.waiting.length === 0;
    for (const [id, { name, type, text }] of Object.entries(page.downloads)) {
      if (!this.wantedFiles.delete(Number(id))) continue;
      const href = URL.createObjectURL(new Blob([text], { type }));
      element("a", "", { href, download: name }).click();
      URL.revokeObjectURL(href);
      this.send({ kind: "downloaded", value: Number(id) });
    }
    return isCurrent;
  }
}
