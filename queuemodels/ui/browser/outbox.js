// Messages to Python. Each is numbered, and sent again with every later one until it is handled.

import { element } from "./dom.js";

/** @import {Message, Page} from "./types.js" */

export class Outbox {
  /** @param {Page} page */
  constructor(page) {
    this.session = page.session;
    this.restoring = page.restoring;
    this.lastId = page.handled;
    this.posts = 0;
    /** @type {(Message & {id: number})[]} */
    this.waiting = [];
    /** @type {Set<number>} */
    this.wantedFiles = new Set();
    /** @type {(outbox: object) => void} */
    this.post = () => {};
  }

  /** @param {Message[]} messages */
  send(...messages) {
    for (const message of messages) {
      this.waiting.push({ ...message, id: ++this.lastId });
      if (message.kind === "download") this.wantedFiles.add(this.lastId);
    }
    // The count makes every post differ from the last, so that each starts a run.
    this.post({ session: this.session, messages: [...this.waiting], count: ++this.posts });
  }

  /** Takes a page's receipts and files, and says whether it has every edit. @param {Page} page */
  receive(page) {
    if (page.session !== this.session) {
      this.startSession(page);
      return false;
    }
    this.lastId = Math.max(this.lastId, page.handled);
    this.waiting = this.waiting.filter(({ id }) => id > page.handled);
    const isCurrent = this.waiting.length === 0;
    if (isCurrent) this.restoring = page.restoring;
    for (const [id, { name, type, text }] of Object.entries(page.downloads)) {
      if (!this.wantedFiles.delete(Number(id))) continue;
      const href = URL.createObjectURL(new Blob([text], { type }));
      element("a", "", { href, download: name }).click();
      URL.revokeObjectURL(href);
      this.send({ kind: "downloaded", value: Number(id) });
    }
    return isCurrent;
  }

  /** The server has forgotten this page, and knows only its address. @param {Page} page */
  startSession(page) {
    const messages = [...this.restoring, ...this.waiting];
    Object.assign(this, {
      session: page.session,
      lastId: page.handled,
      waiting: [],
      restoring: [],
    });
    this.wantedFiles.clear();
    this.send(...messages);
  }
}
